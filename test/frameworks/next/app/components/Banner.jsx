'use client';

export const DISCOUNT = 10;

export default function Banner() {
  return <aside>{DISCOUNT}% off</aside>;
}
