// Package console serves a station over HTTP: the token-guarded API, its metrics and the operator's page.
package console

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// Station is what the console shows. Both methods are cheap and safe to call from any goroutine.
type Station interface {
	// State is never nil. Outside a replay, a Time that stops changing is taken for a frozen station.
	State() *view.State
	// Channel is nil while nothing is learned.
	Channel() *view.ChannelLayer
}

// Player steers a replay. Its methods are safe to call from any goroutine.
type Player interface {
	Playback() Playback
	SetPaused(paused bool)
	// SeekTo is given a time from Start to End.
	SeekTo(t time.Time)
	// SetSpeed is given recorded seconds per second, from 0.1 to 1000.
	SetSpeed(speed float64)
}

// Recalling is a Player that knows what came before its position, so the chart is whole after a seek.
type Recalling interface {
	// Recall visits the states of the span up to the position, newest first. They may lack terminals and events.
	Recall(span time.Duration, visit func(*view.State))
}

// Playback is where a replay stands.
type Playback struct {
	Start    time.Time `json:"start"`
	End      time.Time `json:"end"`
	Position time.Time `json:"position"`
	Paused   bool      `json:"paused"`
	Speed    float64   `json:"speed"`
}

// Settings say where the console listens, whom it lets in and what it can do.
type Settings struct {
	// Listen is host:port. Port 0 picks a free one.
	Listen string
	// Token may do everything. When empty, one is generated, and kept in DataDir if that is set.
	Token string
	// ReadToken, if set, may only watch.
	ReadToken string
	// DataDir, if set, is also where the bound address is left for NewClient.
	DataDir string
	// CertFile and KeyFile, both PEM, switch TLS on.
	CertFile, KeyFile string
	// Hosts are the names under which a proxy reaches a console that listens on loopback.
	Hosts []string
	// Tiles is a URL with {z}, {x} and {y}, or a folder of Z/X/Y images. Empty draws only a grid.
	Tiles string
	// TilesAttribution is the credit shown on the map, as plain text.
	TilesAttribution string
	Log              *slog.Logger

	// Command gives a verb to one drone, or to all when drone is empty. Nil takes no commands.
	Command func(ctx context.Context, verb, drone string) error
	// Change makes one change in flight. Nil takes none.
	Change func(ctx context.Context, r change.Request) (change.Reply, error)
	// CanReload says that the station has a config file to read again.
	CanReload bool
	// MoveCrowd sends the demo's crowd somewhere. It is nil outside the demo.
	MoveCrowd func(geo.Point)
	// Relief is nil without a terrain.
	Relief *view.Relief
	// Player is nil outside a replay.
	Player Player
	// Ready says why the station cannot work yet. Nil means that it always can.
	Ready func() error
}

// Validate reports every fault that shows without touching a file or a socket.
func (s Settings) Validate() error {
	var faults []error
	_, port, err := net.SplitHostPort(s.Listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		faults = append(faults, fmt.Errorf("listen address %q is not host:port, such as 127.0.0.1:8080", s.Listen))
	}
	if !fitsHeader(s.Token) || !fitsHeader(s.ReadToken) {
		faults = append(faults, errors.New("a token may hold only printable ASCII, with no space at either end"))
	}
	if s.Token != "" && s.Token == s.ReadToken {
		faults = append(faults, errors.New("the read-only token must differ from the token"))
	}
	if (s.CertFile == "") != (s.KeyFile == "") {
		faults = append(faults, errors.New("TLS needs both a certificate and its key"))
	}
	if isURL(s.Tiles) {
		_, err := tileOrigin(s.Tiles)
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

func fitsHeader(token string) bool {
	return token == strings.TrimSpace(token) && !strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' })
}
