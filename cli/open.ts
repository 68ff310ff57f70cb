import { UserError } from '../common/node/user-error.ts';
import { hasDisplay } from '../tools/browser/launch.ts';
import { howToLoadExtension, openWithPanel } from '../tools/browser/open.ts';

export async function open(url: string): Promise<void> {
  if (!hasDisplay())
    throw new UserError(`There is no display to open a browser on.\n${howToLoadExtension(url)}`);
  await openWithPanel(url);
  console.log(`Opened ${url}. Close the browser to end.`);
}
