// The parts of openapi.yaml that the page reads, and the page's own shared types.

/** Metres east, north and up from the site. */
type Point = [number, number, number];
type Severity = "info" | "warning" | "critical";
type Grade = Severity | "good" | "idle";
type Verb = "launch" | "hold" | "resume" | "return" | "land" | "descend" | "clear" | "provision";

interface Notice { code: string; severity: Severity; drone?: string; text: string }
interface Site { lat: number; lon: number; alt_msl_m: number }
interface Area { name?: string; ring?: Point[]; center?: Point; radius_m?: number }
interface Airspace { boundary: Area; zones?: Area[]; floor_m: number; ceiling_m: number }
interface Terminal { id: string; position: Point; target_mbps: number; min_mbps: number; weight: number; ip?: string; rate_mbps: number; age_s: number; stale: boolean; measured_mbps: number | null; dropped_mbps?: number; radio?: string; signal_dbm?: number }
interface Radio { id: string; promised_mbps: number; measured_mbps: number | null; dropped_mbps: number; age_s: number }
interface Playback { start: string; end: string; position: string; paused: boolean; speed: number }
interface Sample { time: string; served_mbps: number; demand_mbps: number; no_drones_mbps: number; measured_mbps?: number | null }
interface Grid { origin: Point; cell_m: number; columns: number; rows: number }
interface ChannelLayer extends Grid { direct_db: number[]; backhaul_db: number[] }

interface AutopilotMessage { severity: Severity; text: string; age_s: number }
interface Decision { time: string; moved: boolean; plan_ms: number; text: string }

interface Drone {
  id: string;
  system_id: number;
  state: string;
  detail?: string;
  airborne: boolean;
  position: Point | null;
  goal: Point | null;
  pad: Point | null;
  agl_m: number | null;
  corridor?: Point[];
  corridor_radius_m?: number;
  /** "clear", or why not. A record from before the way-home rule has none. */
  way_home?: string;
  home?: Point;
  return_up_m?: number;
  speed_mps: number;
  battery_percent: number | null;
  minutes_left: number | null;
  link_age_s: number | null;
  link_delay_s?: number | null;
  minutes_left?: number | null;
  mode?: string;
  gnss?: { fix_3d: boolean; satellites?: number; position_accuracy_m?: number; altitude_accuracy_m?: number };
  messages?: AutopilotMessage[];
  preflight: Notice[];
  provision?: { state: string; text: string };
}

interface Aircraft {
  id: string;
  callsign?: string;
  position: Point | null;
  up_m: number | null;
  speed_mps: number | null;
  course_deg: number | null;
  on_ground: boolean;
  low: boolean;
  distance_m: number | null;
  near_in_s: number | null;
  age_s: number;
}
interface AircraftReceiver { source: string; problem?: string; age_s: number | null; unread: number }
interface ReliefGrid extends Grid { ground_up_m: (number | null)[]; obstacle_m?: number[]; closed?: number[] }

interface Plan {
  served_mbps: number;
  no_drones_mbps: number;
  limit: { resource: string; drone?: string };
  drones: { id: string; airtime: number; wifi_aps?: number }[];
  terminals: { id: string; rate_mbps: number; airtime: Record<string, number> }[];
}

interface State {
  time: string;
  mode: "live" | "demo" | "replay";
  site: Site;
  airspace: Airspace;
  safety: { min_separation_m: number };
  drones: Drone[];
  terminals: Terminal[];
  plan: Plan | null;
  allocation: Plan | null;
  decision: Decision | null;
  move_history: Decision[];
  alerts: Notice[];
  events: (Notice & { time: string })[];
  messages: { outcome: string; count: number; example?: string }[];
  model_error_db: number | null;
  learned_error_db: number | null;
  unvisited_model_error_db?: number;
  unvisited_error_db?: number;
  demand_mbps: number;
  separation_m: number | null;
  broker_connected: boolean;
  mqtt?: Mqtt;
  radios: Radio[];
  measured_mbps: number | null;
  aircraft: Aircraft[];
  aircraft_receivers: AircraftReceiver[];
  changes: Changes;
  crowd?: Point;
  playback?: Playback;
}

interface Session {
  can_command: boolean;
  can_change: boolean;
  can_reload: boolean;
  can_move_crowd: boolean;
  can_steer_replay: boolean;
  tile_url: string;
  tile_max_zoom: number;
  tiles_attribution: string;
}

interface TerminalSettings { id: string; target_mbps?: number; min_mbps?: number; weight?: number; ip?: string; lat?: number; lon?: number }
interface Changes { zones: string[]; pins: { drone: string; position: Point; suspended?: string }[]; terminals: TerminalSettings[]; lost?: string }
interface ChangeReply { text: string; notes: string[]; applied?: string[]; needs_restart?: string[] }

/** What is typed in the form for a change. */
type Entries = Record<"name" | "drone" | "ip" | "radius" | "height" | "target" | "floor" | "priority" | "lat" | "lon", string>;
interface Call { method: string; path: string; body?: object }
interface Task { title: string; hint: string; fields: string[]; submit: string; call(entries: Entries, corners: L.LatLng[]): Call }
/** A change that is being drawn on the map. */
interface Draft { kind: string; corners: L.LatLng[]; at: L.LatLng | null; radiusM: number }

/** One line of a list. */
interface Row { grade: Grade; text: string; aside?: string }
interface Verdict { grade: Grade; title: string; text: string }

/** A canvas over the map, with the way from the site's metres to its pixels. */
interface Surface {
  pen: CanvasRenderingContext2D;
  width: number;
  height: number;
  pxPerM: number;
  x(eastM: number): number;
  y(northM: number): number;
}

interface Mqtt {
  brokers: string[];
  embedded: boolean;
  client_count: number;
  clients: { id: string; host: string; protocol: string; since: string; messages: number }[];
  refused: { id: string; host: string; cause: string; count: number; last: string }[];
  unread_topics: { topic: string; count: number; last: string; example: string }[];
}
