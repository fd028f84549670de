import { StringDecoder } from "node:string_decoder";
import sax from "sax";
import { LIMITS } from "../../model/limits";
import { forEachChunk } from "../files/byte-source";
import { damaged } from "../files/inflate";
import type { ZipArchive } from "../files/zip";
import { quote } from "../wording";

export type Attributes = Partial<Record<string, string>>;

/** Elements are named without their prefix, which differs from one writer to another. */
export interface XmlVisitor {
  open?(element: string, attributes: Attributes): void;
  /** `text` is what stands between the last tag and this one. */
  close?(element: string, text: string): void;
}

/** Streams one part of a workbook. The parser expands no entities of a document's own, and fetches nothing. */
export function visitXml(archive: ZipArchive, part: string, visitor: XmlVisitor): void {
  const parser = sax.parser(true);
  const localName = (name: string): string => name.slice(name.indexOf(":") + 1);
  const broken = (): Error => damaged(`the part ${quote(part)} is not proper XML`);
  let text = "";
  let depth = 0;
  parser.onerror = () => {
    throw broken();
  };
  parser.ontext = parser.oncdata = (piece) => (text += piece);
  parser.onopentag = ({ name, attributes }) => {
    if (++depth > LIMITS.nestingDepth) throw broken();
    text = "";
    visitor.open?.(localName(name), attributes as Attributes);
  };
  parser.onclosetag = (name) => {
    depth--;
    visitor.close?.(localName(name), text);
    text = "";
  };
  const decoder = new StringDecoder("utf8");
  forEachChunk(archive.open(part), (chunk) => parser.write(decoder.write(chunk)));
  parser.close();
}

/** Joins the runs of a rich text, leaving out the phonetic guides of Japanese. */
export class RichText implements XmlVisitor {
  private text = "";
  private inGuide = false;

  open(element: string): void {
    if (element === "rPh") this.inGuide = true;
  }

  close(element: string, text: string): void {
    if (element === "rPh") this.inGuide = false;
    else if (element === "t" && !this.inGuide) this.text += text;
  }

  take(): string {
    const text = this.text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
    this.text = "";
    return text;
  }
}
