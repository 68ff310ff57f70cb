import type { IncomingMessage, ServerResponse } from 'node:http';
import { HASH_LENGTH } from '../../common/hash-length.ts';
import { refuse, respond } from './respond.ts';

/** Room for about 38,000 hashes. */
export const MOST_REQUEST_BYTES = 1024 * 1024;

const HASH = new RegExp(`^[0-9a-f]{${HASH_LENGTH}}$`);

/** Answers the runtime's request for modules: a JSON array of hashes gets a JSON array of their code. */
export async function answerModuleRequest(
  request: IncomingMessage,
  response: ServerResponse,
  codeOf: (hash: string) => string | undefined | Promise<string | undefined>,
): Promise<void> {
  const body = await readBody(request);
  if (body === undefined) {
    response.setHeader('Connection', 'close');
    return refuse(response, 413, `A request for modules may have ${MOST_REQUEST_BYTES} bytes at most.`);
  }
  const hashes = parseHashes(body);
  if (!hashes) return refuse(response, 400, 'A request for modules is a JSON array of different hashes.');

  // One at a time, so that a request for made-up hashes ends at the first.
  const codes: string[] = [];
  for (const hash of hashes) {
    const code = await codeOf(hash);
    if (code === undefined) return refuse(response, 404, `There is no module with the hash ${hash}.`);
    codes.push(code);
  }
  respond(response, 'json', JSON.stringify(codes));
}

/** Undefined as soon as the body is known to be too large. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  if (Number(request.headers['content-length']) > MOST_REQUEST_BYTES) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MOST_REQUEST_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function parseHashes(body: string): string[] | undefined {
  try {
    const hashes: unknown = JSON.parse(body);
    if (!Array.isArray(hashes) || !hashes.every((hash) => typeof hash === 'string' && HASH.test(hash)))
      return undefined;
    // Repeats would let a small request ask for a huge answer.
    return new Set(hashes).size === hashes.length ? hashes : undefined;
  } catch {
    return undefined;
  }
}
