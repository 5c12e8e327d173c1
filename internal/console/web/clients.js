// @ts-check
// The broker's clients, those that it has refused, and the topics that no source reads.
import { find, setRows, setText } from "./dom.js";
import { clock, count } from "./words.js";

/** @param {{id: string, host: string}} client */
const nameOf = ({ id, host }) => (id ? `${id} at ${host}` : host);

/** @param {Mqtt} mqtt @returns {Row[]} */
function connectedRows({ brokers, embedded, clients, client_count: total }) {
  if (!brokers.length) return [{ grade: "warning", text: "No broker is connected" }];
  if (!embedded) return [{ grade: "idle", text: `Connected to ${brokers.join(" and ")}; an outside broker's clients are not known` }];
  if (!total) return [{ grade: "idle", text: `None connected to ${brokers[0]}` }];
  /** @type {Row[]} */
  const rows = clients.map((client) => ({ grade: "good", text: `${nameOf(client)}, since ${clock(client.since)}`, aside: count(client.messages, "message") }));
  if (total > clients.length) rows.push({ grade: "idle", text: `And ${total - clients.length} more` });
  return rows;
}

/** A replay has none of this. @param {State} state */
export function showClients({ mqtt }) {
  find("#clients").hidden = !mqtt;
  if (!mqtt) return;
  const { refused, unread_topics: unread } = mqtt;
  const gravestFirst = [refused.length && `${refused.length} refused`, unread.length && `${unread.length} unread`, mqtt.embedded && `${mqtt.client_count} connected`];
  setText(find("#clients summary span"), gravestFirst.find(Boolean) || "");
  /** @type {Row[]} */
  const refusals = refused.map((client) => ({ grade: "warning", text: `${nameOf(client)} ${client.cause}`, aside: String(client.count) }));
  /** @type {Row[]} */
  const topics = unread.map((topic) => ({ grade: "info", text: `No source reads ${topic.topic}: ${topic.example}`, aside: String(topic.count) }));
  setRows(find("#clients ul"), [...refusals, ...topics, ...connectedRows(mqtt)]);
}
