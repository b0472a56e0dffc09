import { InputError } from "../../src/errors.ts";
import { READ_HEADERS } from "../cors.ts";
import { problemFromError } from "../problem.ts";
import { element, OWS_NAMESPACE, tag, XML_HEADERS, xmlDocument } from "./xml.ts";

type Code =
  | "MissingParameterValue"
  | "InvalidParameterValue"
  | "OperationNotSupported"
  | "VersionNegotiationFailed"
  | "TileOutOfRange"
  | "PointIJOutOfRange"
  | "NoApplicableCode";

/** A fault that WMTS has a code for. Any other InputError is an InvalidParameterValue. */
export class OwsError extends InputError {
  constructor(readonly code: Code, parameter: string, reason: string) {
    super(reason, { parameter });
  }
}

export async function reportError(error: unknown): Promise<Response> {
  if (!(error instanceof OwsError)) return await reportProblem(problemFromError(error));
  return report(
    error.code === "OperationNotSupported" ? 501 : 400,
    error.code,
    error.message,
    error.parameter,
  );
}

/** A problem document of the service's own routes, as an exception report. */
export async function reportProblem(problem: Response): Promise<Response> {
  const { detail, parameter } = await problem.json();
  const code = problem.status < 429 ? "InvalidParameterValue" : "NoApplicableCode";
  const response = report(problem.status, code, detail, parameter), wait = problem.headers.get("retry-after");
  if (wait) response.headers.set("retry-after", wait);
  return response;
}

function report(status: number, exceptionCode: Code, text: string, locator?: string): Response {
  const root = element(
    "ows:ExceptionReport",
    { "xmlns:ows": OWS_NAMESPACE, version: "1.0.0", "xml:lang": "en" },
    element("ows:Exception", { exceptionCode, ...locator && { locator } }, tag("ows:ExceptionText", text)),
  );
  return new Response(xmlDocument(root), {
    status,
    headers: { ...READ_HEADERS, ...XML_HEADERS, "cache-control": "no-store" },
  });
}
