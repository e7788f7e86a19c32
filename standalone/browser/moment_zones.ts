import moment from 'moment-timezone';

export const setDefaultZone = (zone: string) => void moment.tz.setDefault(zone);
