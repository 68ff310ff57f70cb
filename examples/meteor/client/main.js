import '../imports/menu.js';
import './main.html';
import '../imports/mount.js';
import '../imports/tally.js';
import '../imports/title.js';
