option: CONFIG_GUST_FETCH
needs: [http_message]
globals:
  fetch: function
  Headers: headers::class
  Response: response::class
cached: [HEADERS, RESPONSE, STREAM, UNREAD]
