// Package record defines the files of a flight's directory, and reads them.
package record

import (
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

// Version is the format that is written, and the newest that is read. A new field or file needs no new version.
const Version = 1

// The files of a flight. Each .jsonl.gz is a row of blocks, and appears with its first line.
const (
	ManifestFile  = "flight.json"
	ConfigFile    = "config.yaml"
	JournalFile   = "journal.jsonl.gz"
	CommandsFile  = "commands.jsonl.gz"
	StatesFile    = "states.jsonl.gz"
	TerminalsFile = "terminals.jsonl.gz"
	PlansFile     = "plans.jsonl.gz"
	ChannelFile   = "channel.jsonl.gz"
	TerrainFile   = "terrain.jsonl.gz"
	MQTTFile      = "mqtt.jsonl.gz"
	TlogFile      = "mavlink.tlog"
)

// BreakS is the time between two states beyond which nothing is known of what lay between.
const BreakS = 10

// Manifest says what wrote a record, and when.
type Manifest struct {
	Version int       `json:"version"`
	Program string    `json:"program"`
	Started time.Time `json:"started"`
}

// Stamp begins every line.
type Stamp struct {
	// AtS is the seconds since the start. Unlike the time of day, it never steps back.
	AtS float64 `json:"t"`
}

// Entry is a line of the journal. One of its last four fields is set.
type Entry struct {
	Stamp
	Time   time.Time   `json:"time"`
	Event  *view.Event `json:"event,omitempty"`
	Action *Action     `json:"action,omitempty"`
	Gap    *Gap        `json:"gap,omitempty"`
	// End is the last line of a record that was closed.
	End bool `json:"end,omitempty"`
}

// Action is an operator's command. Without a Drone it was for the whole fleet.
type Action struct {
	Verb    string `json:"verb"`
	Drone   string `json:"drone,omitempty"`
	Refusal string `json:"refusal,omitempty"`
	// Text is set for a change in flight, and says all that was asked for.
	Text string `json:"text,omitempty"`
}

// Gap is a span in which lines were lost. It is noted as it begins, and again with the same FromS once it is Over.
type Gap struct {
	FromS float64 `json:"from_t"`
	ToS   float64 `json:"to_t"`
	Over  bool    `json:"over"`
	Cause string  `json:"cause"`
	// Lost counts lines and frames by file.
	Lost map[string]int `json:"lost"`
}

// Command is a MAVLink message that the fleet sent.
type Command struct {
	Stamp
	Time     time.Time `json:"time"`
	SystemID uint8     `json:"system_id"`
	Drone    string    `json:"drone,omitempty"`
	Text     string    `json:"text"`
}

// State is the station without what other files hold: terminals, grants, events and the history of moves.
type State struct {
	Stamp
	view.State
}

// Terminals are the terminals of a state, and what its allocation gave them.
type Terminals struct {
	Stamp
	Time      time.Time       `json:"time"`
	Terminals []view.Terminal `json:"terminals"`
	Grants    []planner.Grant `json:"grants"`
}

// Plan is a plan, and what was done about it.
type Plan struct {
	Stamp
	Decision view.Decision `json:"decision"`
	Plan     *view.Plan    `json:"plan"`
}

// Channel is the learned channel.
type Channel struct {
	Stamp
	Time  time.Time          `json:"time"`
	Layer *view.ChannelLayer `json:"layer"`
}

// Terrain is the terrain as the map shows it. A flight has one such line at most.
type Terrain struct {
	Stamp
	Relief *view.Relief `json:"relief"`
}

// Message is an MQTT input. A topic or payload that is not UTF-8 is in its Base64 field instead.
type Message struct {
	Stamp
	Time          time.Time `json:"time"`
	Topic         string    `json:"topic,omitempty"`
	TopicBase64   []byte    `json:"topic_base64,omitempty"`
	Payload       string    `json:"payload,omitempty"`
	PayloadBase64 []byte    `json:"payload_base64,omitempty"`
	Retained      bool      `json:"retained,omitempty"`
}
