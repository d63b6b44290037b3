import { bundledStackNames, loadManifest } from "../campaign/stacks.js";
import { OUTCOMES } from "../checks/outcomes.js";
import { PARTITIONABLE_PROPERTIES } from "../checks/partitionable/partitionable-table.js";
import { GROUP_PROPERTIES, PROPERTIES } from "../checks/property-table.js";
import { propertiesOfService, SERVICES, type ServiceName } from "../checks/services/service-table.js";
import { FAULT_TYPES } from "../faults/fault-table.js";
import { MIX_SUMMARY } from "../faults/mix.js";
import { packageFile } from "../package-files.js";
import { indent, textTable } from "../report/text-table.js";
import { METRICS } from "../stats/metric-table.js";
import { WORKLOADS } from "../workloads/workload-table.js";

function stackRows(name: string): string[][] {
  const {
    description = "",
    claims,
    workloads = [],
    params = {},
    ports,
  } = loadManifest(packageFile("stacks", name, "stack.yaml"));
  const messages = Object.values(ports).flatMap(({ messageType }) =>
    messageType && "names" in messageType ? Object.values(messageType.names ?? {}) : [],
  );
  const details = { claims, workloads, messages, params: Object.keys(params) };
  const rows = Object.entries(details).filter(([, words]) => words.length > 0);
  return [[name, description], ...rows.map(([label, words]) => ["", `${label}: ${words.join(", ")}`])];
}

export function list(): number {
  const sections = {
    Stacks: bundledStackNames().flatMap(stackRows),
    Workloads: Object.entries(WORKLOADS).map(([name, { summary }]) => [name, summary]),
    Faults: [...FAULT_TYPES.map(({ schema, summary }) => [schema.shape.type.value, summary]), ["mix", MIX_SUMMARY]],
    Properties: Object.entries({ ...PROPERTIES, ...GROUP_PROPERTIES }).map(([name, { holdsWhen }]) => [
      name,
      holdsWhen,
    ]),
    "Properties of partitionable views": Object.entries(PARTITIONABLE_PROPERTIES).map(([name, { holdsWhen }]) => [
      name,
      holdsWhen,
    ]),
    "Properties of operations": (Object.keys(SERVICES) as ServiceName[]).flatMap((service) =>
      Object.entries(propertiesOfService(service)).map(([name, { holdsWhen }], row) => [
        row === 0 ? service : "",
        name,
        holdsWhen,
      ]),
    ),
    Metrics: Object.entries(METRICS).map(([name, { label }]) => [name, label]),
    Outcomes: Object.entries(OUTCOMES),
  };
  const texts = Object.entries(sections).map(([title, rows]) => `${title}\n${indent(textTable(rows))}`);
  console.log(texts.join("\n\n"));
  return 0;
}
