/** Becomes `slapd-console serve`, in this process so that signals reach it, with the flags given to npm. */
export async function serve() {
  // npm moves to the project's folder, but the user's paths count from where they typed.
  process.chdir(process.env.INIT_CWD ?? '.');
  if (process.argv[2] !== 'serve') process.argv.splice(2, 0, 'serve');
  await import('../../bin/slapd-console.js');
}
