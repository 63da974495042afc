package api

import (
	"encoding/json"
	"mime"
	"net/http"
	"time"
)

// WriteProblem answers with a problem document, for a handler that is not a [Route].
func WriteProblem(w http.ResponseWriter, p *Problem) {
	setRefusalHeaders(w, p.Status)
	write(w, p.Status, problemType, p)
}

// setRefusalHeaders sets the headers that go with a refusal.
func setRefusalHeaders(w http.ResponseWriter, status int) {
	switch status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusServiceUnavailable, http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "1")
	}
}

func writeJSON(w http.ResponseWriter, status int, value any) {
	write(w, status, "application/json", value)
}

func write(w http.ResponseWriter, status int, contentType string, value any) {
	file, err := jsonFile(contentType, value)
	if err != nil {
		WriteProblem(w, ProblemFor(err))
		return
	}
	writeFile(w, status, file)
}

func jsonFile(contentType string, value any) (File, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return File{}, Refuse(http.StatusInternalServerError, "the response cannot be written as JSON: %v", err)
	}
	return File{ContentType: contentType, Data: append(data, '\n')}, nil
}

// writeFile drops its errors, which mean that the caller has gone.
func writeFile(w http.ResponseWriter, status int, f File) {
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(downloadTimeout))
	w.Header().Set("Content-Type", f.ContentType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if f.Name != "" {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": f.Name}))
	}
	w.WriteHeader(status)
	_, _ = w.Write(f.Data)
}
