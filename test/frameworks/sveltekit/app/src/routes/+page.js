export const load = ({ data }) => ({ ...data, greeting: 'Hello mark-0' });
