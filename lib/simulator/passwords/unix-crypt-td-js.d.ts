declare module 'unix-crypt-td-js' {
  export default function desCrypt(password: Uint8Array, salt: string): string;
}
