// This module leaks on purpose. It accepts its updates and never removes its listener, so each save adds one.

function focusOnSlash(event: KeyboardEvent): void {
  if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  console.log('Shortcut: add a book');
  document.querySelector('input')?.focus();
}

window.addEventListener('keydown', focusOnSlash);

if (module.hot) module.hot.accept();
