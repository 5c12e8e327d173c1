package console

import (
	"embed"
	"net/http"
	"path"
)

//go:embed web openapi.yaml
var embedded embed.FS

// contentTypes is fixed because some systems' own tables call a script plain text, which browsers will not run.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
	".yaml": "application/yaml",
	".txt":  "text/plain; charset=utf-8",
}

func getPage(w http.ResponseWriter, r *http.Request) { serveEmbedded(w, r, "web/index.html") }

func getOpenAPI(w http.ResponseWriter, r *http.Request) { serveEmbedded(w, r, "openapi.yaml") }

func getStatic(w http.ResponseWriter, r *http.Request) {
	serveEmbedded(w, r, "web/"+r.PathValue("file"))
}

func serveEmbedded(w http.ResponseWriter, r *http.Request, name string) {
	data, err := embedded.ReadFile(name)
	contentType, known := contentTypes[path.Ext(name)]
	if err != nil || !known {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(data)
}
