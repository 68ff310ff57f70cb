import { Component, inject } from '@angular/core';
import { formatPrice } from '../price';
import { BasketStore } from './basket-store';

@Component({
  selector: 'app-basket',
  templateUrl: './basket.html',
  styleUrls: ['./basket.scss', '../card.css'],
})
export class Basket {
  protected readonly store = inject(BasketStore);
  protected readonly formatPrice = formatPrice;
}
