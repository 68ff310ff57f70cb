import { Injectable, signal } from '@angular/core';

@Injectable({ providedIn: 'root' })
export class BasketStore {
  readonly total = signal(0);

  add(cents: number): void {
    this.total.update((total) => total + cents);
  }
}
