/** FDSN StationXML 1.0 to 1.2, at any level from stations down to responses. */
import { InputError } from "../../../errors.ts";
import { type ChannelEpoch, channelId } from "../../../observations/records/record.ts";
import type { Complex, InstrumentResponse } from "../../../observations/records/response.ts";
import { attributeOf, elementsAt, readXml, textAt, type XmlElement } from "../../table/xml.ts";
import { epochTimes, statedNumber, statedPlacement } from "./fields.ts";
import {
  combineStages,
  type Domain,
  type Filter,
  type Gain,
  responseOrFault,
  type StatedStage,
  unfold,
} from "./stages.ts";

const FILTERS = ["PolesZeros", "Coefficients", "FIR", "ResponseList", "Polynomial"];

export function isStationXml(text: string): boolean {
  return /<(\w+:)?FDSNStationXML/.test(text.slice(0, 10_000));
}

/** Each station's channels, and then the station itself, which places any other channel. */
export async function readStationXml(
  text: string,
  file: string,
  warnings: string[],
): Promise<ChannelEpoch[]> {
  const epochs: ChannelEpoch[] = [];
  // A network repeats a few responses many times, and they are nearly all of the file.
  const known = new Map<string, Pick<ChannelEpoch, "response" | "fault">>();
  for (const network of elementsAt(await readXml(text, file, ["*.Response"]), "FDSNStationXML", "Network")) {
    for (const station of elementsAt(network, "Station")) {
      const codes = {
        network: attributeOf(network, "code") ?? "*",
        station: attributeOf(station, "code") ?? "",
      };
      for (const channel of elementsAt(station, "Channel")) {
        const location = attributeOf(channel, "locationCode") ?? "";
        const id = channelId({ ...codes, location, channel: attributeOf(channel, "code") ?? "" });
        const inner = textAt(channel, "Response");
        if (inner && !known.has(inner)) {
          const parsed = await readXml(`<Response>${inner}</Response>`, file);
          const warn = (text: string): number => warnings.push(`${file}: ${id}: ${text}.`);
          known.set(inner, responseOrFault(() => responseOf(elementsAt(parsed, "Response")[0]!, warn)));
        }
        epochs.push({ ...epochOf(channel, id, file), ...known.get(inner ?? "") });
      }
      epochs.push(epochOf(station, channelId({ ...codes, location: "*", channel: "*" }), file));
    }
  }
  return epochs;
}

function epochOf(element: XmlElement, id: string, file: string): ChannelEpoch {
  const [lon, lat, elevationM, azimuth, dip] = ["Longitude", "Latitude", "Elevation", "Azimuth", "Dip"]
    .map((name) => textAt(element, name));
  return {
    id,
    file,
    ...epochTimes(attributeOf(element, "startDate"), attributeOf(element, "endDate"), { file }),
    ...statedPlacement({ lon, lat, elevationM, azimuth, dip }),
  };
}

function numberAt(element: XmlElement, ...path: string[]): number {
  return statedNumber(textAt(element, ...path), {});
}

function optionalNumber(element: XmlElement, ...path: string[]): number | undefined {
  return textAt(element, ...path) ? numberAt(element, ...path) : undefined;
}

function gainOf(parent: XmlElement, name: string): Gain | undefined {
  const value = optionalNumber(parent, name, "Value");
  return value === undefined ? undefined : { value, hz: optionalNumber(parent, name, "Frequency") };
}

function responseOf(response: XmlElement, warn: (text: string) => void): InstrumentResponse {
  const order = (stage: XmlElement): number => Number(attributeOf(stage, "number"));
  const stages = elementsAt(response, "Stage").sort((a, b) => order(a) - order(b)).map(
    (stage): StatedStage => {
      const name = FILTERS.find((name) => name in stage), [filter] = elementsAt(stage, name ?? "");
      return {
        filter: filter && filterOf(name!, filter),
        inputUnit: filter && textAt(filter, "InputUnits", "Name"),
        inputRate: optionalNumber(stage, "Decimation", "InputSampleRate"),
        decimation: optionalNumber(stage, "Decimation", "Factor"),
        correction: optionalNumber(stage, "Decimation", "Correction"),
        gain: gainOf(stage, "StageGain"),
      };
    },
  );
  return combineStages(stages, gainOf(response, "InstrumentSensitivity"), warn);
}

function domainOf(type: string = ""): Domain {
  const domain = (["radians", "hertz", "digital"] as const).find((name) => type.toLowerCase().includes(name));
  if (domain) return domain;
  throw new InputError(`"${type.slice(0, 30)}" is not a type of transfer function`);
}

function filterOf(name: string, filter: XmlElement): Filter {
  const numbers = (name: string): number[] => elementsAt(filter, name).map((element) => numberAt(element));
  const rows = (name: string, ...columns: string[]): number[][] =>
    elementsAt(filter, name).map((row) => columns.map((column) => numberAt(row, column)));
  switch (name) {
    case "PolesZeros":
      return {
        kind: "roots",
        domain: domainOf(textAt(filter, "PzTransferFunctionType")),
        factor: optionalNumber(filter, "NormalizationFactor") ?? 1,
        factorHz: optionalNumber(filter, "NormalizationFrequency"),
        zeros: rows("Zero", "Real", "Imaginary") as Complex[],
        poles: rows("Pole", "Real", "Imaginary") as Complex[],
      };
    case "Coefficients": {
      const domain = domainOf(textAt(filter, "CfTransferFunctionType"));
      return {
        kind: "coefficients",
        domain,
        numerator: numbers("Numerator"),
        denominator: numbers("Denominator"),
      };
    }
    case "FIR": {
      const stated = textAt(filter, "Symmetry")?.toLowerCase();
      const numerator = unfold(
        numbers("NumeratorCoefficient"),
        stated === "odd" || stated === "even" ? stated : "none",
      );
      return { kind: "coefficients", domain: "digital", numerator, denominator: [] };
    }
    case "ResponseList":
      return { kind: "list", rows: rows("ResponseListElement", "Frequency", "Amplitude", "Phase") };
    default:
      throw new InputError("a polynomial response cannot be removed");
  }
}
