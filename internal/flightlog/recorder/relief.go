package recorder

import (
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// Relief records the terrain as the map shows it, so that a replay needs none of its files.
func (r *Recorder) Relief(relief *view.Relief) {
	if r != nil && relief != nil {
		r.queue.add(terrain, 0, item{encode: func(e *encoder, at record.Stamp) { e.line(terrain, at, record.Terrain{Stamp: at, Relief: relief}) }})
	}
}
