openapi: 3.1.0
info:
  title: dbsd
  version: "1"
  description: >-
    Watch and command a ground station that flies drone base stations. Lists are never null.
    Fields may be added, so ignore those that you do not know.
servers: [{url: /}]
security: [{token: []}]
paths:
  /api/v1/state:
    get:
      summary: The whole station at this moment
      responses:
        "200": {description: The state., content: {application/json: {schema: {$ref: "#/components/schemas/State"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
  /api/v1/stream:
    get:
      summary: The state as server-sent events
      description: >-
        Each event's data is a State, one to five times a second. A slow client skips states.
        Silence means that the station is frozen or out of reach.
      responses:
        "200": {description: The stream., content: {text/event-stream: {schema: {type: string}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/history:
    get:
      summary: The latest 600 samples of the rates, at most one a second, oldest first
      responses:
        "200":
          description: The samples.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Sample"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
  /api/v1/channel:
    get:
      summary: The learned channel as a grid over the ground
      responses:
        "200": {description: The grid., content: {application/json: {schema: {$ref: "#/components/schemas/ChannelLayer"}}}}
        "204": {description: Nothing is learned yet.}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
  /api/v1/terrain:
    get:
      summary: The terrain as grids for a map
      responses:
        "200": {description: The grids., content: {application/json: {schema: {$ref: "#/components/schemas/Relief"}}}}
        "204": {description: The station has no terrain.}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
  /api/v1/session:
    get:
      summary: What this token can do here, and where the map's tiles are
      responses:
        "200": {description: The session., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
  /api/v1/fleet/{verb}:
    post:
      summary: Command the whole fleet
      parameters: [{$ref: "#/components/parameters/Verb"}]
      responses:
        "200": {$ref: "#/components/responses/Accepted"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/drones/{id}/{verb}:
    post:
      summary: Command one drone
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {$ref: "#/components/parameters/Verb"}
      responses:
        "200": {$ref: "#/components/responses/Accepted"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/drones/{id}/pin:
    post:
      summary: Keep a drone at a place
      description: A place that is not safe is refused. The pin passes to the spare that relieves the drone.
      parameters: [{name: id, in: path, required: true, description: "The drone's id.", schema: {type: string}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Place"}}}}
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "400": {$ref: "#/components/responses/BadBody"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/drones/{id}/unpin:
    post:
      summary: Give a pinned drone back to the planner
      parameters: [{name: id, in: path, required: true, description: "The drone's id.", schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/zones:
    post:
      summary: Add a no-fly zone
      description: Drones in it, or whose way home it cuts, leave at once. The vehicles' own fences do not have it.
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Zone"}}}}
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "400": {$ref: "#/components/responses/BadBody"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/zones/{id}:
    delete:
      summary: Remove a zone that was added in flight
      description: A zone of the config is refused.
      parameters: [{name: id, in: path, required: true, description: "The zone's name.", schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/terminals/{id}:
    put:
      summary: Set a terminal's target, floor, priority, address or place
      parameters: [{name: id, in: path, required: true, description: "The terminal's id.", schema: {type: string}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/TerminalSettings"}}}}
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "400": {$ref: "#/components/responses/BadBody"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      summary: Forget all that was set for a terminal
      parameters: [{name: id, in: path, required: true, description: "The terminal's id.", schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/reload:
    post:
      summary: Take what can safely change from the config file
      description: A bad file is refused, and changes nothing.
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/changes/confirm:
    post:
      summary: Say that no zone is missing, after the file of changes was damaged
      responses:
        "200": {$ref: "#/components/responses/Changed"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /api/v1/demo/crowd:
    post:
      summary: Send the demo's crowd somewhere
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/CrowdRequest"}}}}
      responses:
        "204": {description: The crowd is on its way.}
        "400": {$ref: "#/components/responses/BadBody"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
  /api/v1/replay:
    post:
      summary: Pause a replay, seek in it or set its speed
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/ReplayRequest"}}}}
      responses:
        "200": {description: Where the replay now stands., content: {application/json: {schema: {$ref: "#/components/schemas/Playback"}}}}
        "400": {$ref: "#/components/responses/BadBody"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
  /healthz:
    get:
      summary: Whether the station's loop has run in the last 10 seconds
      security: []
      responses:
        "200": {description: It has.}
        "503": {description: It is frozen.}
  /readyz:
    get:
      summary: Whether the station is healthy and able to work
      security: []
      responses:
        "200": {description: It is.}
        "503": {description: The text says why not.}
  /metrics:
    get:
      summary: Prometheus metrics
      security: []
      responses:
        "200": {description: The metrics.}
        "403": {$ref: "#/components/responses/Forbidden"}
  /tiles/{z}/{x}/{y}:
    get:
      summary: A map tile from the local folder
      security: []
      parameters:
        - {name: z, in: path, required: true, schema: {type: integer}}
        - {name: x, in: path, required: true, schema: {type: integer}}
        - {name: "y", in: path, required: true, schema: {type: integer}}
      responses:
        "200": {description: The image.}
        "404": {description: There is no such tile.}
  /openapi.yaml:
    get:
      summary: This file
      security: []
      responses:
        "200": {description: The file.}
  /static/{file}:
    get:
      summary: A script or style of the console
      security: []
      parameters: [{name: file, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: The file.}
        "404": {description: There is no such file.}
  /:
    get:
      summary: The console. Open it as /#token=TOKEN.
      security: []
      responses:
        "200": {description: The page.}
        "403": {$ref: "#/components/responses/Forbidden"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "The operator's token, or for a GET the read-only one."}
  parameters:
    Verb:
      name: verb
      in: path
      required: true
      description: "`descend` takes drones down to the floor until `resume`. `clear` says that a silent drone has been seen on the ground, so that the others stop avoiding it. It is refused for the whole fleet."
      schema: {type: string, enum: [launch, hold, resume, return, land, descend, clear, provision]}
  responses:
    Accepted:
      description: The fleet has taken the command. The state shows it being carried out.
      content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}
    Changed:
      description: The change is in force, and is stored unless a note says otherwise.
      content: {application/json: {schema: {$ref: "#/components/schemas/ChangeReply"}}}
    BadBody:
      description: The body is not as described.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
    NoToken:
      description: The token is missing or wrong.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
    Forbidden:
      description: The token may only watch, or the request came from another web page or under a foreign host name.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
    NotFound:
      description: There is no such drone, verb, zone or terminal, or this is not the demo or a replay.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
    Refused:
      description: The fleet refuses, for the reasons given. Drones that they do not name may have taken the command.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
    Unavailable:
      description: The fleet did not answer within 5 seconds, or the token has 32 streams open.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
  schemas:
    Point: {type: array, items: {type: number}, minItems: 3, maxItems: 3, description: "Metres east, north and up from the site."}
    MaybePoint: {type: [array, "null"], items: {type: number}, minItems: 3, maxItems: 3, description: A Point if one is known.}
    Time: {type: string, format: date-time}
    Severity: {type: string, enum: [info, warning, critical]}
    State:
      type: object
      properties:
        time: {$ref: "#/components/schemas/Time"}
        mode: {type: string, enum: [live, demo, replay]}
        site: {type: object, properties: {lat: {type: number}, lon: {type: number}, alt_msl_m: {type: number}}}
        airspace:
          type: object
          properties:
            boundary: {$ref: "#/components/schemas/Area"}
            zones: {type: array, items: {$ref: "#/components/schemas/Area"}}
            floor_m: {type: number}
            ceiling_m: {type: number}
        safety:
          type: object
          properties:
            min_separation_m: {type: number}
            max_step_m: {type: number}
            max_speed_mps: {type: number}
            return_separation_m: {type: number, description: 0 while the way-home rule is off.}
        drones: {type: array, items: {$ref: "#/components/schemas/Drone"}}
        terminals: {type: array, items: {$ref: "#/components/schemas/Terminal"}}
        plan: {$ref: "#/components/schemas/Plan", description: What the fleet flies toward.}
        allocation: {$ref: "#/components/schemas/Plan", description: What holds for where the drones are now.}
        decision:
          type: [object, "null"]
          description: Why the latest plan did or did not move the fleet.
          properties: &decision
            time: {$ref: "#/components/schemas/Time"}
            moved: {type: boolean}
            gain_mbps: {type: number}
            flight_m: {type: number}
            plan_ms: {type: number}
            text: {type: string}
        move_history:
          type: array
          description: The latest 20 decisions that moved the fleet, oldest first.
          items: {type: object, properties: *decision}
        alerts: {type: array, items: {$ref: "#/components/schemas/Notice"}}
        events: {type: array, items: {$ref: "#/components/schemas/Event"}, description: "The latest few, oldest first."}
        messages:
          type: array
          description: MQTT messages by outcome, which is accepted, ignored, unread_topic or a reason for refusal.
          items: {type: object, properties: {outcome: {type: string}, count: {type: integer}, example: {type: string}}}
        model_error_db: {type: [number, "null"], description: Recent RMS miss of channel reports against the plain model.}
        learned_error_db: {type: [number, "null"], description: The same against the learned model.}
        unvisited_model_error_db: {type: number, description: RMS miss of the plain model at places that were hidden from the learner. Left out until drones have reported from enough places.}
        unvisited_error_db: {type: number, description: "The same for the learned model, and so the miss to expect at a new goal."}
        demand_mbps: {type: number}
        separation_m: {type: [number, "null"], description: Smallest distance between two airborne vehicles.}
        plans: {type: integer}
        moves: {type: integer}
        broker_connected: {type: boolean}
        changes: {$ref: "#/components/schemas/Changes"}
        heights: {type: string, enum: [site, ground], description: What the airspace's floor and ceiling count from. An older record has none and counts from the site.}
        aircraft: {type: array, items: {$ref: "#/components/schemas/Aircraft"}, description: "Up to 32 that are not of the fleet, the most urgent first."}
        aircraft_receivers:
          type: array
          items:
            type: object
            properties:
              source: {type: string, description: "As in traffic.sources. All receivers on the vehicles' link are `mavlink`."}
              problem: {type: string, description: Why it is taken for dead. Absent while it works.}
              age_s: {type: [number, "null"], description: The time since its last sign of life.}
              messages: {type: integer, description: Those about an aircraft.}
              unread: {type: integer, description: Those that could not be read or came too fast.}
        mqtt: {$ref: "#/components/schemas/MQTT", description: Absent in a replay.}
        radios: {type: array, items: {$ref: "#/components/schemas/Radio"}, description: Those that have had an agent.}
        measured_mbps: {type: [number, "null"], description: What the agents carry together.}
        crowd: {$ref: "#/components/schemas/Point", description: Only in the demo.}
        playback: {$ref: "#/components/schemas/Playback", description: Only in a replay.}
    Aircraft:
      type: object
      description: As it last reported itself. What it has not said is null.
      properties:
        id: {type: string, description: Its ICAO address in hexadecimal.}
        callsign: {type: string}
        lat: {type: [number, "null"]}
        lon: {type: [number, "null"]}
        position: {$ref: "#/components/schemas/MaybePoint", description: Over the ground. Its height is up_m.}
        altitude_m: {type: [number, "null"], description: As reported. It is mostly a pressure altitude and may be 300 m off.}
        up_m: {type: [number, "null"], description: That less the site's altitude.}
        speed_mps: {type: [number, "null"]}
        course_deg: {type: [number, "null"]}
        climb_mps: {type: [number, "null"]}
        on_ground: {type: boolean}
        low: {type: boolean, description: Whether it may be at the fleet's heights within a minute.}
        distance_m: {type: [number, "null"], description: Over the ground to the nearest airborne drone or the station.}
        near_in_s: {type: [number, "null"], description: Set while it has an alert. It is 0 once the aircraft is near.}
        age_s: {type: number, description: "That of its position or, without one, of its last message."}
    Relief:
      type: object
      properties:
        grids:
          type: array
          description: The airspace, and then the land around it more coarsely. Values go row by row from the south-west cell.
          items:
            type: object
            properties:
              origin: {$ref: "#/components/schemas/Point", description: The centre of the first cell.}
              cell_m: {type: number}
              columns: {type: integer}
              rows: {type: integer}
              ground_up_m: {type: array, items: {type: [number, "null"]}, description: "Above the site, or null where unknown."}
              obstacle_m: {type: array, items: {type: number}, description: Above the ground. Absent if nothing stands there.}
              closed: {type: array, items: {type: integer}, description: The cells of the airspace whose ground is unknown or leaves no height to fly at.}
    MQTT:
      type: object
      properties:
        brokers: {type: array, items: {type: string}, description: The addresses that the station is connected to.}
        embedded: {type: boolean, description: Clients are known only at the embedded broker.}
        client_count: {type: integer}
        clients:
          type: array
          description: The first 100 connected clients, by id.
          items:
            type: object
            properties:
              id: {type: string}
              host: {type: string}
              protocol: {type: string, enum: ["3.1", "3.1.1", "5"]}
              since: {$ref: "#/components/schemas/Time"}
              messages: {type: integer}
        refused:
          type: array
          description: What clients were denied in the last ten minutes; the latest 32, most frequent first.
          items:
            type: object
            properties:
              id: {type: string, description: Empty if the client had given none yet.}
              host: {type: string}
              cause: {type: string}
              count: {type: integer}
              last: {$ref: "#/components/schemas/Time"}
        unread_topics:
          type: array
          description: Topics of the last ten minutes that no source reads; the latest 32, most frequent first.
          items:
            type: object
            properties:
              topic: {type: string}
              count: {type: integer}
              last: {$ref: "#/components/schemas/Time"}
              example: {type: string}
    Area:
      type: object
      description: The polygon ring, or with no ring the circle about center, which defaults to the site.
      properties:
        name: {type: string}
        ring: {type: array, items: {$ref: "#/components/schemas/Point"}}
        center: {$ref: "#/components/schemas/Point"}
        radius_m: {type: number}
    Drone:
      type: object
      properties:
        id: {type: string}
        system_id: {type: integer}
        state: {type: string, enum: [unseen, grounded, launching, flying, holding, returning, landing, released, silent]}
        detail: {type: string, description: "Why it is in that state, or what it waits for."}
        airborne: {type: boolean}
        available: {type: boolean, description: Whether it takes goals.}
        relieves: {type: string, description: The drone that it is on its way to take over from.}
        position: {$ref: "#/components/schemas/MaybePoint"}
        target: {$ref: "#/components/schemas/MaybePoint"}
        goal: {$ref: "#/components/schemas/MaybePoint"}
        pad: {$ref: "#/components/schemas/MaybePoint"}
        corridor: {type: array, items: {$ref: "#/components/schemas/Point"}, description: The line through the space that it holds.}
        corridor_radius_m: {type: number}
        way_home:
          type: string
          description: >-
            "clear" while the drone's own return would keep inside the airspace and apart from every other drone
            and its return. Otherwise, why not.
        home: {$ref: "#/components/schemas/Point", description: Where that return ends.}
        return_up_m: {type: number, description: The least height at which it is flown.}
        position_error_m: {type: number, description: The error over the ground that its margins allow for.}
        altitude_error_m: {type: number, description: The same in height.}
        agl_m: {type: [number, "null"], description: "Its height above the ground below, if a terrain says where that is."}
        speed_mps: {type: number}
        battery_percent: {type: [number, "null"]}
        minutes_left:
          type: [number, "null"]
          description: The time until an airborne drone must leave for its pad. Once it returns or lands, the time until its reserve or its limit on flight time.
        link_age_s: {type: [number, "null"]}
        link_delay_s: {type: [number, "null"], description: The time that a frame takes there and back. Above 3.5 s the drone gets no command.}
        mode: {type: string, description: "The autopilot's own name for its flight mode, such as Hold."}
        gnss:
          type: object
          description: What its satellite receiver says of itself. A figure that it does not give is absent.
          properties:
            fix_3d: {type: boolean}
            satellites: {type: integer}
            position_accuracy_m: {type: number}
            altitude_accuracy_m: {type: number}
        messages:
          type: array
          description: The autopilot's last eight texts, oldest first. A repeated one is there once.
          items:
            type: object
            properties:
              severity: {type: string, enum: [info, warning, critical]}
              text: {type: string, description: "One line of plain text, which must never be taken for markup."}
              age_s: {type: number, description: The time since it last said so.}
        provision:
          type: object
          description: How the last provision command went. Absent before the first.
          properties: {state: {type: string, enum: [running, done, failed]}, text: {type: string}}
        preflight:
          type: array
          description: Every check. Info has passed, warning allows a launch, critical forbids it.
          items: {$ref: "#/components/schemas/Notice"}
    Terminal:
      type: object
      properties:
        id: {type: string}
        lat: {type: number}
        lon: {type: number}
        position: {$ref: "#/components/schemas/Point"}
        target_mbps: {type: number}
        min_mbps: {type: number, description: Its floor.}
        weight: {type: number, description: "Its priority: the worth of its bits, where 1 is usual."}
        rate_mbps: {type: number}
        age_s: {type: number}
        stale: {type: boolean}
        ip: {type: string}
        measured_mbps: {type: [number, "null"], description: "What was carried toward it in the last second, if an agent measures that."}
        dropped_mbps: {type: number}
        radio: {type: string, description: "The radio that it was seen on: station, or a drone's id."}
        signal_dbm: {type: number, description: How strongly that radio hears it.}
    Radio:
      type: object
      properties:
        id: {type: string, description: "station, or a drone's id."}
        promised_mbps: {type: number}
        measured_mbps: {type: [number, "null"], description: Null while the agent is silent or measures no terminal.}
        dropped_mbps: {type: number}
        age_s: {type: number, description: The time since the agent's last report.}
    Plan:
      type: [object, "null"]
      properties:
        version: {type: integer}
        time: {$ref: "#/components/schemas/Time"}
        served_mbps: {type: number}
        gap_mbps: {type: number}
        objective: {type: number}
        bound_mbps: {type: number, description: A proven ceiling on served_mbps at these positions.}
        bound_weighted: {type: number, description: "With weights or floors, the ceiling on objective instead."}
        no_drones_mbps: {type: number}
        elapsed_ms: {type: number}
        stopped: {type: string}
        limit:
          type: object
          description: The resource that holds the plan back most.
          properties: {resource: {type: string}, drone: {type: string}}
        way_home_cost_mbps: {type: number, description: How much more the best placement found without the way-home rule would serve.}
        no_way_home: {type: array, items: {type: string}, description: The drones for which no goal with a way home was found.}
        unknown_ground: {type: array, items: {type: string}, description: "The terminals under which, or between which and the station, the terrain has a gap."}
        unmet_floors: {type: array, items: {type: string}}
        drones: {type: array, items: {$ref: "#/components/schemas/Placement"}}
        terminals: {type: array, items: {$ref: "#/components/schemas/Grant"}}
    Placement:
      type: object
      properties:
        id: {type: string}
        position: {$ref: "#/components/schemas/Point"}
        lat: {type: number}
        lon: {type: number}
        alt_msl_m: {type: number}
        airtime: {type: number}
        wifi_aps: {type: integer}
        window: {type: integer}
    Grant:
      type: object
      properties:
        id: {type: string}
        rate_mbps: {type: number}
        bandwidth_mhz: {type: number}
        power_w: {type: number}
        airtime: {type: object, additionalProperties: {type: number}, description: By drone id.}
    Notice:
      type: object
      properties: {code: {type: string}, severity: {$ref: "#/components/schemas/Severity"}, drone: {type: string}, text: {type: string}}
    Event:
      type: object
      properties:
        time: {$ref: "#/components/schemas/Time"}
        code: {type: string}
        severity: {$ref: "#/components/schemas/Severity"}
        drone: {type: string}
        text: {type: string}
    Sample:
      type: object
      properties:
        time: {$ref: "#/components/schemas/Time"}
        served_mbps: {type: number}
        demand_mbps: {type: number}
        no_drones_mbps: {type: number}
        measured_mbps: {type: number, description: Absent if no agent measured anything.}
    ChannelLayer:
      type: object
      description: Learned loss beyond the model, row by row from the south-west cell.
      properties:
        origin: {$ref: "#/components/schemas/Point", description: The centre of the first cell.}
        cell_m: {type: number}
        columns: {type: integer}
        rows: {type: integer}
        direct_db: {type: array, items: {type: number}, description: For a terminal in the cell.}
        backhaul_db: {type: array, items: {type: number}, description: For a drone above the cell.}
    Session:
      type: object
      properties:
        can_command: {type: boolean}
        can_change: {type: boolean}
        can_reload: {type: boolean}
        can_move_crowd: {type: boolean}
        can_steer_replay: {type: boolean}
        tile_url: {type: string}
        tile_max_zoom: {type: integer}
        tiles_attribution: {type: string}
    Playback:
      type: object
      properties:
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time"}
        position: {$ref: "#/components/schemas/Time"}
        paused: {type: boolean}
        speed: {type: number}
    CrowdRequest:
      type: object
      required: [position]
      properties: {position: {$ref: "#/components/schemas/Point"}}
    ReplayRequest:
      type: object
      description: Only the fields given are changed.
      properties:
        paused: {type: [boolean, "null"]}
        position: {type: [string, "null"], format: date-time}
        speed: {type: [number, "null"], minimum: 0.1, maximum: 1000}
    Zone:
      type: object
      description: A circle by lat, lon and radius_m, or a ring.
      required: [name]
      properties:
        name: {type: string}
        lat: {type: number}
        lon: {type: number}
        radius_m: {type: number, minimum: 1, maximum: 100000}
        ring: {type: array, maxItems: 500, items: {type: array, items: {type: number}}, description: "Corners as [lon, lat]."}
    Place:
      type: object
      description: It has one of up_m and agl_m.
      required: [lat, lon]
      properties:
        lat: {type: number}
        lon: {type: number}
        up_m: {type: number, description: The height above the site.}
        agl_m: {type: number, description: The height above the ground below.}
    TerminalSettings:
      type: object
      description: Only the fields given are changed. Each counts in place of the terminal's own word, until null takes it away.
      properties:
        target_mbps: {type: number, minimum: 0, maximum: 100000}
        min_mbps: {type: number, minimum: 0, maximum: 100000}
        weight: {type: number, minimum: 0.001, maximum: 1000}
        ip: {type: string}
        lat: {type: number, description: "With lon, a fixed place. The terminal then needs no tracker, and never expires."}
        lon: {type: number}
    ChangeReply:
      type: object
      properties:
        accepted: {type: boolean}
        verb: {type: string, enum: [add_zone, remove_zone, pin, unpin, set_terminal, forget_terminal, reload, confirm]}
        drone: {type: string}
        text: {type: string}
        notes: {type: array, items: {type: string}, description: What the operator must know beside the text.}
        applied: {type: array, items: {type: string}, description: The keys that a reload took.}
        needs_restart: {type: array, items: {type: string}, description: The keys that it found changed and left.}
    Changes:
      type: object
      description: What the operator has changed in flight. The airspace and the terminals have it already.
      properties:
        zones: {type: array, items: {type: string}, description: "The names of the operator's zones, which are the last of the airspace's."}
        reloaded_zones: {type: array, items: {type: string}, description: "Those that a reload has added, which come just before them."}
        pins:
          type: array
          items:
            type: object
            properties:
              drone: {type: string, description: The drone that has the place now.}
              lat: {type: number}
              lon: {type: number}
              position: {$ref: "#/components/schemas/Point"}
              suspended: {type: string, description: Why the place is not safe now. The planner has the drone meanwhile.}
        terminals:
          type: array
          description: Each terminal's settings, also if it is not heard.
          items:
            type: object
            properties:
              id: {type: string}
              target_mbps: {type: number}
              min_mbps: {type: number}
              weight: {type: number}
              ip: {type: string}
              lat: {type: number}
              lon: {type: number}
        lost: {type: string, description: Why some changes may be missing. Launch and resume are refused until that is confirmed.}
    Receipt:
      type: object
      properties: {accepted: {type: boolean}, verb: {type: string}, drone: {type: string}}
    Failure:
      type: object
      properties: {error: {type: string}, reasons: {type: array, items: {type: string}}}
