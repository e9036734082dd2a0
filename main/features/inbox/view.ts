// The last step before a person sees a request, whatever its source.
import { t } from '../../../common/i18n.ts';
import { reviewFor, tooLong, type Request, type RequestView } from '../../../common/request.ts';

/**
 * Masks the person's own secrets, and sends to review whatever a notification would not show whole.
 * Masking goes by value and not by shape: whoever writes a command could then choose what is hidden.
 */
export function viewOf(
  {
    key: _key,
    sender: _sender,
    asker: _asker,
    claims: _claims,
    decide: _decide,
    answeredElsewhere: _answered,
    lookUpEnding: _lookUp,
    ...view
  }: Request,
  mask: (text: string) => string,
): RequestView {
  const [title, detail, quote] = [mask(view.title), mask(view.detail), view.quote && mask(view.quote)];
  const questions = view.questions?.map((question) => ({
    ...question,
    header: mask(question.header),
    text: mask(question.text),
    hosts: question.hosts?.map(mask),
    options: question.options.map(({ label, description }) => ({
      label: mask(label),
      description: description && mask(description),
    })),
  }));
  const labels = view.questions?.flatMap(({ options }) => options.map(({ label }) => label)) ?? [];
  const masked =
    title !== view.title ||
    detail !== view.detail ||
    quote !== view.quote ||
    labels.some((label) => mask(label) !== label);
  const review = reviewFor(view.review, masked && t('It contains one of your secrets, which is masked.'));
  return {
    ...view,
    title,
    detail,
    quote,
    questions,
    effect: view.effect && mask(view.effect),
    facts: view.facts.map(([label, value]) => [mask(label), mask(value)]),
    // A question has its own rule for what fits.
    review: review ? mask(review) : questions ? undefined : tooLong(detail),
  };
}
