// Compiled against the types that openapi-typescript makes from babysea's spec.
import type { paths } from "./generated/babysea";

type Responses = paths["/v1/generations"]["post"]["responses"];
type Failure = Responses[404 | 429 | 502]["content"]["application/json"];

export function advice(failure: Failure): string {
  switch (failure.error.code) {
    case "BSE3001":
      return "Choose another model.";
    case "BSE4003":
      return `${failure.error.provider_errors?.length} providers failed.`;
    default:
      return failure.error.retryable ? "Try again." : failure.error.message;
  }
}

// A code that the service adds later still fits the type.
export const newer: Failure = {
  status: "error",
  error: { code: "BSE9999", type: "newer", message: "New.", retryable: false },
};
