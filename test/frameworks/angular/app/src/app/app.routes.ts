import type { Routes } from '@angular/router';

export const routes: Routes = [
  { path: '', loadComponent: () => import('./offers/offers').then(({ Offers }) => Offers) },
  { path: 'help', loadComponent: () => import('./help').then(({ Help }) => Help) },
];
