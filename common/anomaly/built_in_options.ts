interface JobOptions {
  custom_settings?: { time_zone?: string };
  datafeed_config?: { auto_aggregate?: boolean };
}

/** The options of a job that only the built-in runner honours, for `chooseRunner`. */
export const builtInOptionsOf = ({ custom_settings, datafeed_config }: JobOptions): string[] => [
  ...(custom_settings?.time_zone === undefined ? [] : ['custom_settings.time_zone']),
  ...(datafeed_config?.auto_aggregate === undefined ? [] : ['datafeed_config.auto_aggregate']),
];
