#include "http_server.hpp"

#include <throng/core/error.hpp>

#include <arpa/inet.h>
#include <fmt/format.h>
#include <microhttpd.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace throng::detail {
namespace {

std::string new_token() {
  std::uint64_t bits[2] = {};
  if (getentropy(bits, sizeof(bits)) != 0)
    throw Error("the system gives no random numbers for the view's token");
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

/// In a time that does not tell how much of a guess was right.
bool is_same_secret(const std::string& secret, const std::string& guess) {
  unsigned difference = secret.size() == guess.size() ? 0 : 1;
  for (std::size_t i = 0; i < secret.size() && i < guess.size(); ++i)
    difference |= secret[i] ^ guess[i];
  return difference == 0;
}

/// With any port, since ssh may forward another to ours.
bool is_loopback(std::string_view host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

}  // namespace

/// The functions that libmicrohttpd calls.
struct HttpServer::Callbacks {
  static Response answer(const HttpServer& server, MHD_Connection* connection, Request request) {
    const auto header = [&](const char* name) {
      const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
      return std::string(value != nullptr ? value : "");
    };
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, note_argument, &request);
    if (!is_loopback(header("Host"))) return {403, "the Host is not this machine"};
    if (!header("Origin").empty() && header("Origin") != "http://" + header("Host"))
      return {403, "the Origin is another site"};
    if (!is_same_secret(server.token_, request["token"]))
      return {403, "open the address that the program printed, with its token"};
    if (!header("Transfer-Encoding").empty() ||
        header("Content-Length").find_first_not_of('0') != std::string::npos)
      return {413, "requests have no body"};
    try {
      return server.handler_(request);
    } catch (const InputError& error) {
      return {400, error.what()};
    } catch (const std::exception& error) {
      return {500, error.what()};
    }
  }

  static MHD_Result note_argument(void* request, MHD_ValueKind /*kind*/, const char* name,
                                  const char* value) {
    static_cast<Request*>(request)->query[name] = value != nullptr ? value : "";
    return MHD_YES;
  }

  static MHD_Result respond(void* self, MHD_Connection* connection, const char* path,
                            const char* method, const char* /*version*/, const char* /*body*/,
                            std::size_t* /*size*/, void** /*state*/) {
    const auto& server = *static_cast<const HttpServer*>(self);
    Response response = answer(server, connection, {method, path, {}});
    MHD_Response* reply = MHD_create_response_from_buffer(
        response.body.size(), response.body.data(), MHD_RESPMEM_MUST_COPY);
    MHD_add_response_header(reply, "Content-Type", response.type);
    MHD_add_response_header(reply, "Cache-Control", "no-store");
    MHD_add_response_header(reply, "Referrer-Policy", "no-referrer");
    MHD_add_response_header(reply, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(reply, "Content-Security-Policy",
                            "default-src 'self'; img-src data:; frame-ancestors 'none'");
    const MHD_Result result = MHD_queue_response(connection, response.status, reply);
    MHD_destroy_response(reply);
    return result;
  }
};

HttpServer::HttpServer(int port, Handler handler)
    : handler_(std::move(handler)), token_(new_token()) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(static_cast<std::uint16_t>(port));
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  // The memory of a connection bounds the size of its request.
  daemon_ = MHD_start_daemon(
      MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION,
      static_cast<std::uint16_t>(port), nullptr, nullptr, Callbacks::respond, this,
      MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_CONNECTION_MEMORY_LIMIT, std::size_t{32768},
      MHD_OPTION_CONNECTION_LIMIT, 64U, MHD_OPTION_CONNECTION_TIMEOUT, 20U, MHD_OPTION_END);
  if (daemon_ == nullptr)
    throw InputError(
        fmt::format("cannot serve the view on --port {}: {}", port, std::strerror(errno)));
}

HttpServer::~HttpServer() { MHD_stop_daemon(daemon_); }

std::string HttpServer::url() const {
  return fmt::format("http://127.0.0.1:{}/?token={}",
                     MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_BIND_PORT)->port, token_);
}

}  // namespace throng::detail
