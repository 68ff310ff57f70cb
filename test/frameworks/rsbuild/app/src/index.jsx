import { createRoot } from 'react-dom/client';
import App from './App.jsx';
import './clock.js';
import './index.css';

document.title = 'Shop mark-0';
createRoot(document.getElementById('root')).render(<App />);
