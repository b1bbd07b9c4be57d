// `agents` imports "cloudflare:email", which workerd leaves to its host. No test sends mail.
export class EmailMessage {}
