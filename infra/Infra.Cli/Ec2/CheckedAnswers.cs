using System.Net;
using System.Xml;
using Amazon.Runtime;

namespace Infra.Cli.Ec2;

/// <summary>
/// Refuses an answer that is not AWS's. The SDK takes a proxy's page with status 200 for an empty list.
/// </summary>
internal sealed class CheckedAnswers : HttpClientFactory
{
    private const int PatienceSeconds = 30;

    public override HttpClient CreateHttpClient(IClientConfig clientConfig) =>
        new(new Handler()) { Timeout = clientConfig.Timeout ?? Timeout.InfiniteTimeSpan };

    public static HttpMessageHandler NewHandler() => new Handler();

    private static bool IsFromAws(byte[] body)
    {
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(body));
            bool isResponse =
                reader.MoveToContent() == XmlNodeType.Element
                && reader.LocalName.EndsWith("Response", StringComparison.Ordinal);
            // Only its end shows that an answer was cut off.
            reader.Skip();
            return isResponse;
        }
        catch (XmlException)
        {
            return false;
        }
    }

    private sealed class Handler() : DelegatingHandler(new SocketsHttpHandler { AllowAutoRedirect = false })
    {
        // The SDK would try a silent endpoint again and again, for minutes.
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
            patience.CancelAfter(TimeSpan.FromSeconds(PatienceSeconds));
            try
            {
                return await Check(request, patience.Token);
            }
            catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
            {
                throw new InputException(
                    Codes.Ec2,
                    $"{request.RequestUri?.Host} gave no answer in {PatienceSeconds} seconds: check the network, "
                        + "HTTPS_PROXY and AWS_ENDPOINT_URL"
                );
            }
        }

        private async Task<HttpResponseMessage> Check(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken);
            if (
                response.StatusCode < HttpStatusCode.BadRequest
                && !IsFromAws(await response.Content.ReadAsByteArrayAsync(cancellationToken))
            )
            {
                response.Dispose();
                throw new InputException(
                    Codes.Ec2,
                    $"the answer from {request.RequestUri?.Host} is not AWS's, and may be a proxy's page or cut off: "
                        + "check the network, HTTPS_PROXY and AWS_ENDPOINT_URL"
                );
            }

            return response;
        }
    }
}
