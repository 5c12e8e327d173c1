package statustext

import (
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// listedClients leaves the rest of a crowd to --json.
const listedClients = 20

// mqttSections returns the connected clients, the refused ones and the topics that nobody reads.
func mqttSections(m *view.MQTT) []string {
	if m == nil {
		return nil
	}
	var refused, unread [][]string
	for _, r := range m.Refused {
		who := r.Host
		if r.ID != "" {
			who = r.ID + " at " + r.Host
		}
		refused = append(refused, []string{fmt.Sprint(r.Count), clock(r.Last), who + " " + r.Cause})
	}
	for _, u := range m.UnreadTopics {
		unread = append(unread, []string{fmt.Sprint(u.Count), clock(u.Last), u.Topic, truncate(u.Example, 80)})
	}
	return []string{connectedClients(m), titled("Refused MQTT clients", refused), titled("MQTT topics that no source reads", unread)}
}

func connectedClients(m *view.MQTT) string {
	brokers := Clean(strings.Join(m.Brokers, " and "))
	switch {
	case len(m.Brokers) == 0:
		return ""
	case !m.Embedded:
		return "Connected to MQTT at " + brokers + "; an outside broker's clients are not known.\n"
	case m.ClientCount == 0:
		return "No MQTT client is connected to " + brokers + ".\n"
	}
	var rows [][]string
	for _, c := range m.Clients[:min(len(m.Clients), listedClients)] {
		rows = append(rows, []string{c.ID, c.Host, "MQTT " + c.Protocol, "since " + clock(c.Since), Count(int(c.Messages), "message")})
	}
	text := titled(Count(m.ClientCount, "MQTT client")+" connected to "+brokers, rows)
	if more := m.ClientCount - len(rows); more > 0 {
		text += fmt.Sprintf("  and %d more\n", more)
	}
	return text
}

func titled(title string, rows [][]string) string {
	if len(rows) == 0 {
		return ""
	}
	return title + "\n" + table("  ", rows)
}
