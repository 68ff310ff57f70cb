import { Component } from '@angular/core';

@Component({ selector: 'app-help', template: '<p>Ask at the counter. mark-0</p>' })
export class Help {}
