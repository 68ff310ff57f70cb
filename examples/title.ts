// Nothing accepts this module's updates, so a save travels up to main.ts and reloads the page.
document.title = 'Nightstand: books to read';
