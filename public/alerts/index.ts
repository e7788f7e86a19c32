// What other features may use.
export { AlertOffer } from './alert_offer';
