/** In CI no test is skipped for want of another program: it runs, and fails. `.ci/run` sets the variable. */
export const mustRun = Boolean(process.env.CI);
