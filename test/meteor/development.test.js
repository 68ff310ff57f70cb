import { useExtension } from '../support/devtools-panel.js';
import { caseFiles } from './cases.js';
import { controlSuite } from './development/control.js';
import { dynamicImportsSuite } from './development/dynamic-imports.js';
import { fidelitySuite } from './development/fidelity.js';
import { leftoversSuite } from './development/leftovers.js';
import { modulesSuite } from './development/modules.js';
import { restartSuite } from './development/restart.js';
import { updatesSuite } from './development/updates.js';
import { MeteorApp } from './meteor-app.js';
import { openApp } from './meteor-tab.js';

// The suites share one Meteor, which is slow to start.

const app = MeteorApp.use({ files: caseFiles, flags: ['--settings', 'settings.json'] });
const browser = useExtension();
const open = (t, name) => openApp(t, browser(), app, name);

for (const suite of [
  modulesSuite,
  updatesSuite,
  controlSuite,
  fidelitySuite,
  leftoversSuite,
  dynamicImportsSuite,
  restartSuite,
])
  suite({ app, browser, open });
