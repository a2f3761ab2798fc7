export { defineStage } from "./stages/contract.js";
