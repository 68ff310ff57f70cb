import { html, type TemplateResult } from 'lit';

export function saveFile(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The panel's one file input, which `chooseFile` opens. */
export function fileInput(onChosen: (file: File) => void): TemplateResult {
  const changed = (event: Event): void => {
    const input = event.target as HTMLInputElement;
    if (input.files?.[0]) onChosen(input.files[0]);
    // Or else the same file could not be chosen twice.
    input.value = '';
  };
  return html`<input type="file" accept=".json,application/json" hidden @change=${changed} />`;
}

export function chooseFile(): void {
  document.querySelector<HTMLInputElement>('input[type=file]')?.click();
}
