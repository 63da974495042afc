package ingest

import (
	"context"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/submissions"
)

// takeSubmission stores or refuses a batch that came over NATS. An error leaves it
// queued, or in the end parked.
func (s *Service) takeSubmission(ctx context.Context, submission submissions.Submission) (submissions.Verdict, error) {
	receipt, err := s.storeSubmission(ctx, submission)
	if err == nil {
		s.submissionsTaken.WithLabelValues("accepted").Inc()
		return submissions.Verdict{Status: http.StatusOK, Body: receipt}, nil
	}
	problem := api.ProblemFor(err)
	if problem.Status >= http.StatusInternalServerError {
		return submissions.Verdict{}, err
	}
	s.submissionsTaken.WithLabelValues("refused").Inc()
	s.logger.Warn("refused requests from NATS",
		"network", submission.Key.Network, "date", submission.Key.Date, "problem", problem.Detail)
	return submissions.Verdict{Status: problem.Status, Body: problem}, nil
}

func (s *Service) storeSubmission(ctx context.Context, submission submissions.Submission) (api.RequestsReceipt, error) {
	if submission.Key == (ledger.Key{}) {
		return api.RequestsReceipt{}, api.Refuse(http.StatusBadRequest,
			"the subject must be labroute.requests.{network}.{date}")
	}
	if err := api.CheckKey(submission.Key); err != nil {
		return api.RequestsReceipt{}, err
	}
	if err := api.CheckShape(submission.Body); err != nil {
		return api.RequestsReceipt{}, err
	}
	batch, err := day.ParseRequests(submission.Body)
	if err != nil {
		return api.RequestsReceipt{}, err
	}
	return s.storeRequests(ctx, submission.Key, batch, submission.Origin, checkAndStore)
}
