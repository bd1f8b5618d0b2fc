option: CONFIG_GUST_URL
globals:
  URL: url::class
  URLSearchParams: search_params::class
service: Urls
classes: [URL, SEARCH_PARAMS, SEARCH_ITERATOR]
cached: [URL, SEARCH_PARAMS, SEARCH_ITERATOR]
