#pragma once

#include <functional>
#include <map>
#include <string>

struct MHD_Daemon;

namespace throng::detail {

/// An HTTP request, with its query decoded.
struct Request {
  std::string method, path;
  std::map<std::string, std::string> query;

  /// Empty if it is not there.
  std::string operator[](const std::string& name) const {
    return query.count(name) > 0 ? query.at(name) : "";
  }
};

/// An HTTP response.
struct Response {
  unsigned status;
  std::string body;
  const char* type = "text/plain; charset=utf-8";
};

/// Serves 127.0.0.1 on threads of its own. The handler gets only requests that have the token, come
/// from no other site, are addressed to this machine, and have no body.
class HttpServer {
 public:
  using Handler = std::function<Response(const Request&)>;

  /// Port 0 stands for any that is free. Throws InputError if the port is taken.
  HttpServer(int port, Handler handler);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  /// With the token.
  std::string url() const;

 private:
  struct Callbacks;

  Handler handler_;
  std::string token_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace throng::detail
