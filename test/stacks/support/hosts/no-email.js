// `agents` imports cloudflare:email, which workerd lacks without Miniflare. No stack sends mail.
export class EmailMessage {}
