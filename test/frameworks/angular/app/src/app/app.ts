import { Component } from '@angular/core';
import { RouterLink, RouterOutlet } from '@angular/router';
import { Basket } from './basket/basket';

@Component({
  selector: 'app-root',
  imports: [Basket, RouterLink, RouterOutlet],
  templateUrl: './app.html',
  styleUrl: './app.css',
})
export class App {}
