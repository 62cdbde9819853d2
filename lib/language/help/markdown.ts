/** Users' text, such as a schema's DESC, must not become a link, an image or markup. */
export function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

export function inlineCode(text: string): string {
  return `\`${text.replace(/[`\s]+/g, ' ')}\``;
}

export function paragraphs(...parts: (string | false | undefined)[]): { kind: 'markdown'; value: string } {
  return { kind: 'markdown', value: parts.filter(Boolean).join('\n\n') };
}
