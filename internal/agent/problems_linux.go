package agent

import (
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
)

// problems holds what is wrong with each part of the agent, and logs each change once. It is safe for concurrent use.
type problems struct {
	log *slog.Logger

	mu    sync.Mutex
	texts map[string]string
	// failures counts each part's failures in a row.
	failures map[string]int
}

// noteLasting is note for a part that may fail once without anything being wrong.
func (p *problems) noteLasting(part string, err error) {
	p.mu.Lock()
	p.failures[part]++
	if err == nil {
		p.failures[part] = 0
	}
	first := p.failures[part] == 1
	p.mu.Unlock()
	if !first {
		p.note(part, err)
	}
}

// note takes the latest outcome of a part. Nil ends its problem.
func (p *problems) note(part string, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	before, had := p.texts[part]
	if err == nil && had {
		delete(p.texts, part)
		p.log.Info("working again", "part", part)
	} else if err != nil && err.Error() != before {
		p.texts[part] = err.Error()
		p.log.Warn(err.Error(), "part", part)
	}
}

func (p *problems) String() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return strings.Join(slices.Compact(slices.Sorted(maps.Values(p.texts))), "; ")
}
