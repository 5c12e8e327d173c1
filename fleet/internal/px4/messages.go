package px4

import (
	"hash/fnv"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

const (
	chunkBytes = 50
	// maxChunks is twice what PX4's longest text needs.
	maxChunks = 6
	// chunksWithin is the wait for the rest of a text. One that fills its last chunk has no end mark.
	chunksWithin = time.Second
	keptMessages = 8
	// repeatWithin of its last time, a text is the same news.
	repeatWithin = time.Minute
)

// messages joins the chunks of STATUSTEXT, and keeps the last few texts.
type messages struct {
	// open is the text whose chunks are arriving, if any.
	open   *chunkedText
	recent []autopilot.Message
	news   []autopilot.Message
}

type chunkedText struct {
	id       uint16
	severity common.MAV_SEVERITY
	at       time.Duration
	chunks   [maxChunks]string
	heard    [maxChunks]bool
	count    int
}

// Messages returns the autopilot's last few texts, oldest first. A repeated one is there once.
func (a *Autopilot) Messages() []autopilot.Message { return slices.Clone(a.messages.recent) }

// TakeMessages returns the texts that are new since the last call.
func (a *Autopilot) TakeMessages() []autopilot.Message {
	news := a.messages.news
	a.messages.news = nil
	return news
}

func (a *Autopilot) takeChunk(now time.Duration, m *common.MessageStatustext) {
	ms, seq := &a.messages, int(m.ChunkSeq)
	if seq >= maxChunks {
		return
	}
	// Id 0 is PX4's first text, and elsewhere any that has no chunks.
	if t := ms.open; t != nil && (t.id != m.Id || t.heard[seq] && t.chunks[seq] != m.Text) {
		a.closeText()
	}
	if ms.open == nil {
		ms.open = &chunkedText{id: m.Id, severity: m.Severity, at: now}
	}
	t := ms.open
	t.chunks[seq] = m.Text[:min(len(m.Text), chunkBytes)]
	t.heard[seq] = true
	t.count = max(t.count, seq+1)
	if len(t.chunks[t.count-1]) < chunkBytes && !slices.Contains(t.heard[:t.count], false) {
		a.closeText()
	}
}

func (a *Autopilot) closeLateText(now time.Duration) {
	if t := a.messages.open; t != nil && now-t.at >= chunksWithin {
		a.closeText()
	}
}

func (a *Autopilot) closeText() {
	t := a.messages.open
	a.messages.open = nil
	var joined string
	for i, chunk := range t.chunks[:t.count] {
		if !t.heard[i] {
			chunk = "…"
		}
		joined += chunk
	}
	m := autopilot.Message{At: t.at, Severity: severityOf(t.severity), Text: plain(joined)}
	if m.Text == "" {
		return
	}
	a.messages.add(m)
	if t.heard[0] && m.Severity >= autopilot.Warning {
		a.prearm.takeText(m.At, m.Text)
	}
}

func (ms *messages) add(m autopilot.Message) {
	i := slices.IndexFunc(ms.recent, func(old autopilot.Message) bool { return old.Text == m.Text })
	if (i < 0 || m.At-ms.recent[i].At > repeatWithin) && len(ms.news) < keptMessages {
		ms.news = append(ms.news, m)
	}
	if i >= 0 {
		ms.recent = slices.Delete(ms.recent, i, i+1)
	} else if len(ms.recent) == keptMessages {
		ms.recent = slices.Delete(ms.recent, 0, 1)
	}
	ms.recent = append(ms.recent, m)
}

func severityOf(s common.MAV_SEVERITY) autopilot.Severity {
	switch {
	case s <= common.MAV_SEVERITY_CRITICAL:
		return autopilot.Critical
	case s <= common.MAV_SEVERITY_WARNING:
		return autopilot.Warning
	}
	return autopilot.Info
}

// plain returns one line of printable characters.
func plain(text string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
	return strings.Join(words, " ")
}

// eventID is how an EVENT names itself: the autopilot's component id, and a hash of its name in PX4's source.
func eventID(name string) uint32 {
	hash := fnv.New32a()
	hash.Write([]byte(name))
	return uint32(Component)<<24 | hash.Sum32()&0xffffff
}
