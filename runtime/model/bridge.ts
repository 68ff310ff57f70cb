/**
 * The agent and the content script share only the DOM, so they talk in CustomEvents on `window`,
 * each with one JSON string as its detail. Unlike postMessage, these never reach the app's own listeners.
 */
export const TO_AGENT_EVENT = 'hotscope:to-agent';
export const FROM_AGENT_EVENT = 'hotscope:from-agent';

/** The one message that the agent sends unasked: it has found a runtime. */
export const PRESENT_MESSAGE = '{"type":"present"}';

/** For the toolbar's icon, with a panel or without. Its detail is the number of problems that are errors. */
export const ERROR_COUNT_EVENT = 'hotscope:error-count';
