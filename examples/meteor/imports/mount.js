import { Meteor } from 'meteor/meteor';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { Timer } from './timer.jsx';

Meteor.startup(() => createRoot(document.getElementById('timer')).render(createElement(Timer)));
