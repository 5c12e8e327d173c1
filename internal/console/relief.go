package console

import "net/http"

func (s *Server) getRelief(w http.ResponseWriter, _ *http.Request) {
	if s.settings.Relief == nil {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	reply(w, http.StatusOK, s.settings.Relief)
}
