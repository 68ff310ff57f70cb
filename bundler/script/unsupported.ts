import type { Node } from 'oxc-parser';
import { envOf } from './constant-test.ts';
import {
  isImportMeta,
  isMember,
  isModuleRelativeUrl,
  isName,
  isWritten,
  literalText,
  propertyName,
  startsWorker,
} from './syntax.ts';

/** Code that parses, and may work under another bundler or in Node, but would fail here without a word or far from its line. */
export interface Unsupported {
  message: string;
  /** It cannot run at all. Otherwise it is a warning. */
  fatal?: boolean;
  /** It holds only if the program does not declare this identifier. */
  global?: Node;
  unlessPublic?: string;
}

const NAME_EACH_FILE = "Name each file instead: { './a.js': () => import('./a.js') }.";
const USE_URL = "Write new URL('./file', import.meta.url) for a file's address.";
const USE_MODULE_HOT = 'Write module.hot, whose accept() takes no arguments.';
const FOR_WORKERS = "Write new Worker(new URL('./worker.js', import.meta.url)).";

const INSTEAD_OF_META = new Map([
  ['hot', USE_MODULE_HOT],
  ['webpackHot', USE_MODULE_HOT],
  ['glob', NAME_EACH_FILE],
  ['globEager', NAME_EACH_FILE],
  ['webpackContext', NAME_EACH_FILE],
  ['resolve', USE_URL],
  ['dirname', USE_URL],
  ['filename', USE_URL],
]);
const ENV_KEYS = [...Object.keys(envOf('development')), 'BASE_URL'];

export function findUnsupported(node: Node, parent: Node): Unsupported | undefined {
  switch (node.type) {
    case 'MemberExpression':
      return isWritten(node, parent) ? undefined : inMember(node, parent);
    case 'NewExpression':
      return inAddress(node, node.arguments[0]);
    case 'CallExpression':
      return inCall(node.callee, node.arguments[0]);
    case 'VariableDeclarator': {
      if (node.id.type !== 'ObjectPattern' || !isImportMeta(node.init ?? undefined, 'env')) return undefined;
      const keys = node.id.properties.map((each) =>
        'key' in each && each.key.type === 'Identifier' ? each.key.name : '',
      );
      return keys.map(inEnv).find(Boolean);
    }
    case 'ImportDeclaration':
    case 'ImportExpression':
      return node.phase
        ? { message: `Hotscope does not compile import ${node.phase}.`, fatal: true }
        : undefined;
    case 'Literal':
      // The parser leaves patterns alone, and one that is invalid would keep a whole bundle from running.
      return 'regex' in node && node.value === null ? inPattern(node.regex) : undefined;
    case 'ImportAttribute': {
      const isType = isName(node.key, 'type') || literalText(node.key) === 'type';
      if (isType && /^(json|css)$/.test(node.value.value)) return undefined;
      const message =
        "The import attributes that work are type: 'json' and type: 'css'. For a file's text, use ?raw.";
      return { message, fatal: true };
    }
    default:
      return undefined;
  }
}

function inMember(node: Extract<Node, { type: 'MemberExpression' }>, parent: Node): Unsupported | undefined {
  const { object } = node;
  const name = propertyName(node);
  if (name === undefined) return undefined;
  if (isImportMeta(node, name) && name !== 'url' && name !== 'env') {
    const instead = INSTEAD_OF_META.get(name);
    return {
      message: `import.meta.${name} is undefined in Hotscope. ${instead ?? 'It has url and env.'}`,
      fatal:
        instead !== undefined &&
        parent.type === 'CallExpression' &&
        parent.callee === node &&
        !parent.optional,
    };
  }
  if (isImportMeta(object, 'env')) return inEnv(name);
  if (name !== 'NODE_ENV' && isMember(object, 'process', 'env') && 'object' in object) {
    const message = `A browser has no process.env.${name}. Only process.env.NODE_ENV is replaced.`;
    return { message, global: object.object };
  }
  return undefined;
}

/** A browser may know more than this Node does: modifiers, a group's name used twice, and new Unicode properties. */
function inPattern({ pattern, flags }: { pattern: string; flags: string }): Unsupported | undefined {
  try {
    new RegExp(pattern.replace(/\(\?[ims-]+:/g, '(?:'), flags);
    return undefined;
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1) ?? '';
    if (/Duplicate capture group name|Invalid property name/.test(reason)) return undefined;
    return { message: `Invalid regular expression: ${reason}.`, fatal: true };
  }
}

function inEnv(key: string): Unsupported | undefined {
  if (key === '' || ENV_KEYS.includes(key)) return undefined;
  return {
    message: `import.meta.env.${key} is undefined: Hotscope reads no .env file. It has ${ENV_KEYS.join(', ')}.`,
  };
}

function inAddress(node: Node, address: Node | undefined): Unsupported | undefined {
  if (isModuleRelativeUrl(node) && address?.type === 'TemplateLiteral' && address.expressions.length > 0) {
    return { message: `A file is published only if its whole path is written out. ${USE_URL}` };
  }
  if (!startsWorker(node) || !address) return undefined;
  if (isImportMeta(address.type === 'NewExpression' ? address.arguments[0] : address, 'url'))
    return { message: `Nothing is served at import.meta.url. ${FOR_WORKERS}` };
  const path = literalText(address);
  if (path === undefined || /^([a-z]+:|\/\/)/i.test(path)) return undefined;
  return {
    message: `'${path}' is not in public/, so it is not served. ${FOR_WORKERS}`,
    unlessPublic: path.replace(/^(\.?\/)?/, '/').replace(/[?#].*/s, ''),
  };
}

function inCall(callee: Node, argument: Node | undefined): Unsupported | undefined {
  if (isName(callee, 'eval')) return { message: "Code in eval() cannot see this module's imports." };
  if (callee.type !== 'MemberExpression') return undefined;
  if (isMember(callee, 'require', 'context'))
    return {
      message: `Hotscope has no require.context. ${NAME_EACH_FILE}`,
      global: callee.object,
      fatal: true,
    };
  const registers = propertyName(callee) === 'register' && propertyName(callee.object) === 'serviceWorker';
  if (registers && isModuleRelativeUrl(argument)) {
    const message =
      "A service worker controls only pages below its own address. Put it in public/, and register '/its-name.js'.";
    return { message };
  }
  return undefined;
}
