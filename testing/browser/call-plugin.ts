import { type Calls, CONTROL_PATH } from '../protocol.ts';

/** Taken before a test can stub it. */
const request = fetch.bind(globalThis);

export async function callPlugin<Name extends keyof Calls>(
  name: Name,
  argument: Parameters<Calls[Name]>[0],
): Promise<ReturnType<Calls[Name]>> {
  const response = await request(CONTROL_PATH, { method: 'POST', body: JSON.stringify({ name, argument }) });
  if (response.ok) return response.json();
  if (response.status === 404)
    throw new Error(
      "Add hotscopePlugin() from 'hotscope/testing' to the plugins in web-test-runner's config.",
    );
  throw new Error(await response.text());
}
