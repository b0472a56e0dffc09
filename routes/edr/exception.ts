import { PROBLEM_TYPE } from "../problem.ts";

const CODES: Record<number, string> = {
  400: "InvalidParameterValue",
  404: "NotFound",
  405: "OperationNotSupported",
  422: "ResponseTooLarge",
  429: "ServerBusy",
};

/** Under `/edr`, a problem document also has the `code` and `description` of EDR's exception schema. */
export function withEdrCode(path: string, problem: Response): Response | Promise<Response> {
  if (!/^\/edr(\/|$)/.test(path) || problem.headers.get("content-type") !== PROBLEM_TYPE) return problem;
  return problem.json().then((document) => {
    const code = CODES[problem.status] ?? "NoApplicableCode";
    return new Response(JSON.stringify({ ...document, code, description: document.detail }), problem);
  });
}
