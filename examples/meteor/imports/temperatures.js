export const TEMPERATURES = { Sencha: 70, Darjeeling: 90, Rooibos: 100 };
