package console

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

// route is one entry of openapi.yaml.
type route struct {
	pattern string
	needs   role
	handle  http.HandlerFunc
}

func (s *Server) routes() []route {
	return []route{
		{"GET /api/v1/state", viewer, s.getState},
		{"GET /api/v1/stream", viewer, s.getStream},
		{"GET /api/v1/history", viewer, s.getHistory},
		{"GET /api/v1/channel", viewer, s.getChannel},
		{"GET /api/v1/terrain", viewer, s.getRelief},
		{"GET /api/v1/session", viewer, s.getSession},
		{"POST /api/v1/fleet/{verb}", operator, s.postCommand},
		{"POST /api/v1/drones/{id}/{verb}", operator, s.postCommand},
		{"POST /api/v1/drones/{id}/pin", operator, s.changer(change.Pin)},
		{"POST /api/v1/drones/{id}/unpin", operator, s.changer(change.Unpin)},
		{"POST /api/v1/zones", operator, s.changer(change.AddZone)},
		{"DELETE /api/v1/zones/{id}", operator, s.changer(change.RemoveZone)},
		{"PUT /api/v1/terminals/{id}", operator, s.changer(change.SetTerminal)},
		{"DELETE /api/v1/terminals/{id}", operator, s.changer(change.ForgetTerminal)},
		{"POST /api/v1/reload", operator, s.changer(change.Reload)},
		{"POST /api/v1/changes/confirm", operator, s.changer(change.Confirm)},
		{"POST /api/v1/demo/crowd", operator, s.postCrowd},
		{"POST /api/v1/replay", operator, s.postReplay},
		{"GET /healthz", anyone, s.getHealth},
		{"GET /readyz", anyone, s.getReady},
		{"GET /metrics", anyone, metricsHandler(s.station).ServeHTTP},
		{"GET /tiles/{z}/{x}/{y}", anyone, s.tiles.get},
		{"GET /openapi.yaml", anyone, getOpenAPI},
		{"GET /static/{file...}", anyone, getStatic},
		{"GET /{$}", anyone, getPage},
	}
}

func (s *Server) handler() http.Handler {
	mux := http.NewServeMux()
	for _, route := range s.routes() {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) {
			if s.authorize(w, r, route.needs) {
				route.handle(w, r)
			}
		})
	}
	return s.guard(mux)
}

func (s *Server) getState(w http.ResponseWriter, _ *http.Request) {
	data, err := s.feed.encode(s.station.State())
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(data)
}

func (s *Server) getHistory(w http.ResponseWriter, _ *http.Request) {
	reply(w, http.StatusOK, s.feed.samples())
}

func (s *Server) getChannel(w http.ResponseWriter, _ *http.Request) {
	layer := s.station.Channel()
	if layer == nil || len(layer.DirectDB) == 0 {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	filled := *layer
	filled.BackhaulDB = orEmpty(layer.BackhaulDB)
	reply(w, http.StatusOK, filled)
}

// session tells the page what this token can do here, and where the map's tiles are.
type session struct {
	CanCommand       bool   `json:"can_command"`
	CanChange        bool   `json:"can_change"`
	CanReload        bool   `json:"can_reload"`
	CanMoveCrowd     bool   `json:"can_move_crowd"`
	CanSteerReplay   bool   `json:"can_steer_replay"`
	TileURL          string `json:"tile_url"`
	TileMaxZoom      int    `json:"tile_max_zoom"`
	TilesAttribution string `json:"tiles_attribution"`
}

func (s *Server) getSession(w http.ResponseWriter, r *http.Request) {
	operates := s.roleOf(r) == operator
	reply(w, http.StatusOK, session{
		CanCommand:       operates && s.settings.Command != nil,
		CanChange:        operates && s.settings.Change != nil,
		CanReload:        operates && s.settings.CanReload,
		CanMoveCrowd:     operates && s.settings.MoveCrowd != nil,
		CanSteerReplay:   operates && s.settings.Player != nil,
		TileURL:          s.tiles.template,
		TileMaxZoom:      s.tiles.maxZoom,
		TilesAttribution: s.settings.TilesAttribution,
	})
}

func (s *Server) getHealth(w http.ResponseWriter, _ *http.Request) { probe(w, s.feed.alive()) }

func (s *Server) getReady(w http.ResponseWriter, _ *http.Request) {
	err := s.feed.alive()
	if err == nil && s.settings.Ready != nil {
		err = s.settings.Ready()
	}
	probe(w, err)
}

func probe(w http.ResponseWriter, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	fmt.Fprintln(w, "ok")
}

func fail(w http.ResponseWriter, status int, message string, reasons ...string) {
	reply(w, status, Failure{Message: message, Reasons: orEmpty(reasons)})
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	data, err := json.Marshal(body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(data, '\n'))
}

// readBody decodes a small JSON body strictly. When it cannot, it answers and returns false.
func readBody[T any](w http.ResponseWriter, r *http.Request, into *T) bool {
	return readBodyUpTo(w, r, 4<<10, into)
}

func readBodyUpTo[T any](w http.ResponseWriter, r *http.Request, limitBytes int64, into *T) bool {
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, limitBytes))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if errors.Is(err, io.EOF) {
		err = errors.New("it is empty")
	}
	if err == nil && decoder.More() {
		err = errors.New("more follows its end")
	}
	if err != nil {
		fail(w, http.StatusBadRequest, "the body must be a JSON object: "+err.Error())
	}
	return err == nil
}
