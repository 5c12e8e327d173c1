// Package message defines what the daemon and the agents say to each other over MQTT.
package message

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Station is the radio id of the station itself. No drone may have it.
const Station = "station"

// AllocationTopic is where a radio's allocation goes, below the prefix.
func AllocationTopic(radio string) string { return radioTopic(radio) + "/allocation" }

// TrafficTopic is where a radio's agent reports, below the prefix.
func TrafficTopic(radio string) string { return radioTopic(radio) + "/traffic" }

func radioTopic(radio string) string {
	if radio == Station {
		return Station
	}
	return "drones/" + radio
}

// TrafficRadio returns the radio that a topic below the prefix reports for, if it is a traffic topic.
func TrafficRadio(topic string) (radio string, ok bool) {
	if topic == TrafficTopic(Station) {
		return Station, true
	}
	levels := strings.Split(topic, "/")
	if len(levels) != 3 || levels[0] != "drones" || levels[2] != "traffic" {
		return "", false
	}
	return levels[1], true
}

// TopicLevel reports whether an id can be one level of a topic. A broker hangs up on some that cannot.
func TopicLevel(id string) bool {
	unfit := func(r rune) bool { return !unicode.IsGraphic(r) || strings.ContainsRune("/+#", r) }
	return checkID(id) == nil && utf8.ValidString(id) && !strings.ContainsFunc(id, unfit)
}
