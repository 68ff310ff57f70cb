import { createRoot } from 'react-dom/client';
import App from './App.jsx';
import './clock.js';
import './index.css';

createRoot(document.getElementById('root')).render(<App />);
