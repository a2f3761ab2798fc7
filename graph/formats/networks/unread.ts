/** Formats that are not read. Each is named for what it is. */
import { InputError } from "../../core/errors.js";
import type { TextSource } from "../source.js";

export function refuseUnread({ name, head, body }: TextSource): void {
  if (
    /^<(\?xml|!--|!DOCTYPE|gexf|html)/i.test(body) &&
    !/<(\w+:)?graphml[\s>]/.test(head) &&
    /<(gexf|html)/i.test(head)
  )
    throw new InputError(
      `${name}: this is ${/<gexf/.test(head) ? "GEXF. Export it as GraphML, GML or an edge list" : "a web page, not a network"}`,
    );
  if (/^(\{\s*"|\[\s*[[{]|(strict\s+)?(di)?graph\b[^\n]*\{|dl\s+n\s*=)/i.test(body))
    throw new InputError(`${name}: this seems to be JSON, DOT or DL. Export it as GraphML, GML or an edge list`);
}
