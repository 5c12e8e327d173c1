package daemon

import (
	"context"
	"io"
	"log/slog"

	"github.com/dbsd-project/dbsd/config"
)

// newLogger is the config's logger, with a level that a reload can change.
func newLogger(cfg *config.Config, w io.Writer, level *slog.LevelVar) *slog.Logger {
	everything := config.Config{Log: config.Log{Level: "debug", Format: cfg.Log.Format}}
	setLevel(level, cfg)
	return slog.New(leveledHandler{everything.Logger(w).Handler(), level})
}

func setLevel(level *slog.LevelVar, cfg *config.Config) {
	_ = level.UnmarshalText([]byte(cfg.Log.Level)) // the config allows only slog's names
}

type leveledHandler struct {
	slog.Handler
	level slog.Leveler
}

func (h leveledHandler) Enabled(_ context.Context, level slog.Level) bool {
	return level >= h.level.Level()
}

func (h leveledHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return leveledHandler{h.Handler.WithAttrs(attrs), h.level}
}

func (h leveledHandler) WithGroup(name string) slog.Handler {
	return leveledHandler{h.Handler.WithGroup(name), h.level}
}
