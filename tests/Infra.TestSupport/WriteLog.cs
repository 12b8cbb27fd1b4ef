using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Web;

namespace Infra.TestSupport;

/// <summary>Stands before moto on loopback, and notes each write in the order in which it came.</summary>
public sealed class WriteLog : IDisposable
{
    private readonly HttpListener listener;
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<string> writes = [];
    private readonly string target;

    public WriteLog(string target)
    {
        this.target = target;
        (listener, Endpoint) = Loopback.Listen();
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public string Endpoint { get; }

    /// <summary>Every action that was asked for, reads too.</summary>
    public ConcurrentBag<string> Actions { get; } = [];

    /// <summary>Is told of each write once it is made, and before it is answered.</summary>
    public Action<string> OnWrite { get; set; } = _ => { };

    /// <summary>
    /// The writes since the last call, each as its action and any port: <c>Authorize ingress 443</c>.
    /// </summary>
    public string[] Take()
    {
        lock (writes)
        {
            string[] taken = [.. writes];
            writes.Clear();
            return taken;
        }
    }

    public void Dispose()
    {
        listener.Close();
        client.Dispose();
    }

    // One at a time, since moto is not safe for threads.
    private void Serve()
    {
        while (listener.IsListening)
        {
            try
            {
                Forward(listener.GetContext());
            }
            catch (Exception gone)
                when (gone
                        is HttpListenerException
                            or InvalidOperationException
                            or IOException
                            or HttpRequestException
                            or OperationCanceledException
                )
            {
                // The caller was killed, or the test is over.
            }
        }
    }

    private void Forward(HttpListenerContext context)
    {
        string body = new StreamReader(context.Request.InputStream).ReadToEnd();
        var form = HttpUtility.ParseQueryString(body);
        using var request = new HttpRequestMessage(HttpMethod.Post, target + context.Request.RawUrl)
        {
            Content = new StringContent(body, null, "application/x-www-form-urlencoded"),
        };
        request.Headers.TryAddWithoutValidation("Authorization", context.Request.Headers["Authorization"]);
        using var response = client.Send(request);
        string answer = new StreamReader(response.Content.ReadAsStream()).ReadToEnd();
        string action = form["Action"] ?? "Get";
        Actions.Add(action);
        if (response.IsSuccessStatusCode && !Regex.IsMatch(action, "^(Describe|Get|List)"))
        {
            string verb = action.Replace("SecurityGroupIngress", " ingress").Replace("SecurityGroupEgress", " egress");
            string line = $"{verb} {form["IpPermissions.1.FromPort"]}".Trim();
            lock (writes)
            {
                writes.Add(line);
            }

            OnWrite(line);
        }

        // That is EC2's code for a rule ID that is gone, which the provider forgives.
        answer = form["SecurityGroupRuleId.1"] is null
            ? answer
            : answer.Replace("InvalidPermission.NotFound", "InvalidSecurityGroupRuleId.NotFound");
        context.Response.StatusCode = (int)response.StatusCode;
        context.Response.Close(Encoding.UTF8.GetBytes(answer), willBlock: true);
    }
}
