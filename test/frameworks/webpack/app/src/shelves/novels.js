import './novels.css';

export const title = 'Novels mark-0';
