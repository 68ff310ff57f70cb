import { Component } from '@angular/core';

@Component({
  selector: 'app-badge',
  template: '<b>New</b>',
  styles: 'b { color: crimson; }',
})
export class Badge {}
