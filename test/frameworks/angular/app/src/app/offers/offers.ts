import { Component } from '@angular/core';
import { formatPrice } from '../price';
import { Badge } from './badge';

@Component({
  selector: 'app-offers',
  imports: [Badge],
  templateUrl: './offers.html',
  styleUrl: '../card.css',
})
export class Offers {
  protected readonly price = formatPrice(199);
}
