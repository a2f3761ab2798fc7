/** GraphML. The parser knows XML's five entities and no other, so none is ever fetched or expanded. */
import { isUtf8 } from "node:buffer";
import { SaxesParser } from "saxes";
import { type Attributes, Elements } from "./marked-up.js";
import type { NetworkReader, Recogniser } from "./raw-network.js";

interface Open {
  readonly tag: string;
  readonly xml: Record<string, string>;
  readonly line: number;
  readonly data: Attributes;
  text: string;
}

const MOST_DEPTH = 200;
const MOST_TEXT = 10_000;

export const recognise: Recogniser = ({ body }) => /^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)/i.test(body);

export const read: NetworkReader = async (source, network, options) => {
  const elements = new Elements(source, network, options, "utf8");
  const parser = new SaxesParser();
  const names = new Map<string, string>();
  const defaults = { node: new Map<string, string>(), edge: new Map<string, string>() };
  const open: Open[] = [];
  let graphs = 0;
  const fail = (message: string): never => {
    throw source.fault(parser.line, message);
  };
  const addText = (text: string): void => {
    const holder = open.findLast(({ tag }) => tag === "data" || tag === "default");
    if (holder !== undefined && holder.text.length < MOST_TEXT) holder.text += text;
  };
  parser.on("error", ({ message }) => fail(`this XML is truncated or malformed: ${message.replace(/^\d+:\d+: /, "")}`));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    const inData = open.some(({ tag }) => tag === "data");
    const tag = inData ? "" : name.replace(/^.*:/, "");
    const xml = attributes as Record<string, string>;
    if (open.length === 0 && tag !== "graphml") fail(`expected <graphml>, found <${name}>`);
    if (open.length >= MOST_DEPTH) fail(`elements are nested more than ${MOST_DEPTH} deep`);
    if (tag === "hyperedge") fail("hyperedges cannot be read");
    if (tag === "graph" && open.length === 1 && ++graphs > 1)
      fail("a second graph starts here. Put each in a file of its own");
    if (tag === "key") names.set(xml.id, xml["attr.name"] ?? xml.id);
    open.push({
      tag,
      xml,
      line: parser.line,
      data: new Map(tag === "node" || tag === "edge" ? defaults[tag] : []),
      text: "",
    });
  });
  parser.on("closetag", () => {
    const { tag, xml, line, data, text } = open.pop() as Open;
    const parent = open.at(-1);
    if (tag === "node") elements.node(xml.id, data, line);
    else if (tag === "edge") elements.edge([xml.source, xml.target], data, line);
    else if (tag === "data") parent?.data.set(names.get(xml.key) ?? xml.key, text);
    else if (tag === "default" && parent?.tag === "key") {
      for (const kind of ["node", "edge"] as const)
        if ([kind, "all"].includes(parent.xml.for ?? "all"))
          defaults[kind].set(names.get(parent.xml.id) as string, text);
    }
  });
  for (;;) {
    const block = Buffer.from(source.bytes.buffer, 0, source.end);
    if (!isUtf8(Buffer.from(block))) fail("this XML is not UTF-8, and does not say what it is. Set encoding");
    parser.write(open.length === 0 && graphs === 0 ? block.toString().replace(/^\s+(?=<\?xml)/, "") : block.toString());
    if (source.last) break;
    await source.advance(source.end, parser.line);
  }
  parser.close();
};
