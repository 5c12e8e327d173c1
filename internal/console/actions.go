package console

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	commandTimeout = 5 * time.Second
	minReplaySpeed = 0.1
	maxReplaySpeed = 1000
	maxCrowdRangeM = 100e3
)

var verbs = []string{"launch", "hold", "resume", "return", "land", "descend", "clear", "provision"}

// commandResponse says that the fleet has taken a command, not that it has been carried out.
type commandResponse struct {
	Accepted bool   `json:"accepted"`
	Verb     string `json:"verb"`
	Drone    string `json:"drone,omitempty"`
}

func (s *Server) postCommand(w http.ResponseWriter, r *http.Request) {
	verb, drone := r.PathValue("verb"), r.PathValue("id")
	if !slices.Contains(verbs, verb) {
		fail(w, http.StatusNotFound, fmt.Sprintf("%q is not a command; use one of %s", verb, strings.Join(verbs, ", ")))
		return
	}
	if s.settings.Command == nil {
		fail(w, http.StatusConflict, "refused", "a replay cannot command anything")
		return
	}
	// A hold stands even if its sender's connection drops at once.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), commandTimeout)
	defer cancel()
	if err := s.settings.Command(ctx, verb, drone); err != nil {
		failCommand(w, err)
		return
	}
	reply(w, http.StatusOK, commandResponse{Accepted: true, Verb: verb, Drone: drone})
}

func failCommand(w http.ResponseWriter, err error) {
	var refusal *fleet.Refusal
	switch {
	case errors.As(err, &refusal):
		fail(w, http.StatusConflict, "refused", refusal.Reasons...)
	case errors.Is(err, fleet.ErrUnknownDrone):
		fail(w, http.StatusNotFound, err.Error())
	case errors.Is(err, context.DeadlineExceeded):
		fail(w, http.StatusServiceUnavailable, "the fleet did not answer in time")
	default:
		fail(w, http.StatusServiceUnavailable, err.Error())
	}
}

type crowdRequest struct {
	Position *geo.Point `json:"position,omitempty"`
}

func (s *Server) postCrowd(w http.ResponseWriter, r *http.Request) {
	if s.settings.MoveCrowd == nil {
		fail(w, http.StatusNotFound, "only the demo has a crowd to move")
		return
	}
	var request crowdRequest
	if !readBody(w, r, &request) {
		return
	}
	if request.Position == nil || request.Position.NormM() > maxCrowdRangeM {
		fail(w, http.StatusBadRequest, "position must be [east, north, up] in metres, within 100 km of the site")
		return
	}
	s.settings.MoveCrowd(*request.Position)
	w.WriteHeader(http.StatusNoContent)
}

// replayRequest changes the fields that it gives.
type replayRequest struct {
	Paused   *bool      `json:"paused"`
	Position *time.Time `json:"position"`
	Speed    *float64   `json:"speed"`
}

func (s *Server) postReplay(w http.ResponseWriter, r *http.Request) {
	player := s.settings.Player
	if player == nil {
		fail(w, http.StatusNotFound, "this is not a replay")
		return
	}
	var request replayRequest
	if !readBody(w, r, &request) {
		return
	}
	if request.Speed != nil {
		if *request.Speed < minReplaySpeed || *request.Speed > maxReplaySpeed {
			fail(w, http.StatusBadRequest, fmt.Sprintf("speed must be from %v to %v", minReplaySpeed, maxReplaySpeed))
			return
		}
		player.SetSpeed(*request.Speed)
	}
	if request.Position != nil {
		player.SeekTo(player.Playback().clamp(*request.Position))
	}
	if request.Paused != nil {
		player.SetPaused(*request.Paused)
	}
	reply(w, http.StatusOK, player.Playback())
}

func (p Playback) clamp(t time.Time) time.Time {
	switch {
	case t.Before(p.Start):
		return p.Start
	case t.After(p.End):
		return p.End
	}
	return t
}
