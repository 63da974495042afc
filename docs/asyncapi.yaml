asyncapi: 3.0.0
info:
  title: labroute on NATS
  version: "1"
  description: >-
    The subjects for outside programs. Operations are as labroute sees them: you publish what it receives.
    docs/integrator/integration.md says which role may use which subject, and with which inbox prefix.
    Later releases may add fields.
defaultContentType: application/json

servers:
  nats:
    host: 127.0.0.1:4222
    protocol: nats
    description: The setting nats.listen, or an outside server.
    security: [{$ref: "#/components/securitySchemes/token"}]
  websocket:
    host: 127.0.0.1:4223
    protocol: ws
    description: The setting nats.websocket. It carries the NATS protocol.
    security: [{$ref: "#/components/securitySchemes/token"}]

channels:
  requests:
    address: labroute.requests.{network}.{date}
    parameters: &day
      network: {$ref: "#/components/parameters/network"}
      date: {$ref: "#/components/parameters/date"}
    messages:
      batch: {$ref: "#/components/messages/batch"}
  receipts:
    address: labroute.receipts.{network}.{date}
    parameters: *day
    messages:
      receipt: {$ref: "#/components/messages/receipt"}
  alerts:
    address: labroute.alerts.{network}.{date}
    parameters: *day
    messages:
      alert: {$ref: "#/components/messages/alert"}
  tours:
    address: labroute.tours.{network}.{date}.{driver}
    parameters: &driversDay
      network: {$ref: "#/components/parameters/network"}
      date: {$ref: "#/components/parameters/date"}
      driver: {$ref: "#/components/parameters/driver"}
    messages:
      tour: {$ref: "#/components/messages/tour"}
  newest:
    address: labroute.newest.tours.{network}.{date}.{driver}
    parameters: *driversDay
    messages:
      ask: {$ref: "#/components/messages/ask"}
  seen:
    address: labroute.seen.{network}.{date}.{driver}
    parameters: *driversDay
    messages:
      seen: {$ref: "#/components/messages/seen"}
  inbox:
    address: null
    description: A request's reply subject, below the role's inbox prefix.
    messages:
      stored: {$ref: "#/components/messages/stored"}
      tour: {$ref: "#/components/messages/tour"}
      problem: {$ref: "#/components/messages/problem"}

operations:
  takeRequests:
    action: receive
    summary: Add or amend requests. For a submitter or dispatcher.
    channel: {$ref: "#/channels/requests"}
    reply:
      channel: {$ref: "#/channels/inbox"}
      messages: [{$ref: "#/channels/inbox/messages/stored"}]
  sendReceipt:
    action: send
    summary: The verdict on each batch of requests. For a submitter or dispatcher.
    channel: {$ref: "#/channels/receipts"}
  sendTour:
    action: send
    summary: Each new version of a tour. For its driver or a dispatcher.
    channel: {$ref: "#/channels/tours"}
  answerNewestTour:
    action: receive
    summary: Ask for the newest tour, after subscribing and after each reconnect. For its driver or a dispatcher.
    channel: {$ref: "#/channels/newest"}
    reply:
      channel: {$ref: "#/channels/inbox"}
      messages: [{$ref: "#/channels/inbox/messages/tour"}, {$ref: "#/channels/inbox/messages/problem"}]
  sendSeen:
    action: send
    summary: A driver has seen a version of their tour. For a dispatcher.
    channel: {$ref: "#/channels/seen"}
  sendAlert:
    action: send
    summary: A request needs a person's attention. For a dispatcher.
    channel: {$ref: "#/channels/alerts"}

components:
  securitySchemes:
    token: {type: apiKey, in: user, description: "A labroute token, as the NATS connection's auth_token."}
  parameters:
    network: {description: "The network's id. Each byte but ASCII letters, digits, - and _ is written %XX."}
    date: {description: "YYYY-MM-DD, in the network's time zone."}
    driver: {description: "The driver's id, written as a network's is."}
  messages:
    batch:
      headers:
        type: object
        properties:
          Nats-Msg-Id: {type: string, description: Comes back in the receipt. A repeat within two minutes is dropped.}
      payload: {$ref: "./openapi.json#/components/schemas/Batch"}
    stored:
      summary: JetStream has the batch. That says that it is safe, not that it is valid.
      payload:
        type: object
        required: [stream, seq]
        properties:
          stream: {type: string}
          seq: {type: integer}
          duplicate: {type: boolean}
    receipt:
      payload:
        type: object
        required: [format, sequence, status, body]
        properties:
          format: {type: integer}
          sequence: {type: integer, description: The seq of the reply to the batch.}
          message_id: {type: string}
          status: {type: integer, description: "What HTTP would have answered, or 500 if the batch is parked."}
          body:
            oneOf:
              - $ref: "./openapi.json#/components/schemas/RequestsReceipt"
              - $ref: "./openapi.json#/components/schemas/Problem"
    ask:
      summary: The body is ignored.
    tour:
      summary: >-
        Keep the highest version. One too big for a message has the header Labroute-Object in place of its
        fields: read it over HTTP.
      payload: {$ref: "./openapi.json#/components/schemas/PublishedTour"}
    problem:
      summary: Its status is 404 before the driver's first tour of the day.
      payload: {$ref: "./openapi.json#/components/schemas/Problem"}
    seen:
      payload:
        type: object
        required: [format, network, date, driver, version, at]
        properties:
          format: {type: integer}
          network: {type: string}
          date: {type: string, format: date}
          driver: {type: string}
          version: {type: integer}
          at: {type: string, format: date-time}
    alert:
      payload:
        allOf:
          - $ref: "./openapi.json#/components/schemas/Alert"
          - type: object
            required: [format, network, date]
            properties:
              format: {type: integer}
              network: {type: string}
              date: {type: string, format: date}
