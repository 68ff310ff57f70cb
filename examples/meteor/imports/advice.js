import { TEMPERATURES } from './temperatures.js';

export function adviceFor(tea) {
  return `Pour water of ${TEMPERATURES[tea]} °C over the ${tea}.`;
}
